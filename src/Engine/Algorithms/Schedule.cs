using System.Globalization;

namespace Dunlin.Engine;

/// <summary>A coefficient that may change in the course of a run.</summary>
public sealed record Schedule
{
    private Schedule(double from, double to) => (From, To) = (from, to);

    internal double From { get; }

    internal double To { get; }

    /// <summary>The same value throughout.</summary>
    public static Schedule Constant(double value) => new(value, value);

    /// <summary>A straight line from the start of the run to its end.</summary>
    public static Schedule Linear(double from, double to) => new(from, to);

    /// <summary>The schedule as a study file writes it.</summary>
    public override string ToString() =>
        From == To ? From.ToString(CultureInfo.InvariantCulture) : FormattableString.Invariant($"{{from: {From}, to: {To}}}");

    internal double At(double progress) => From + ((To - From) * progress);
}
