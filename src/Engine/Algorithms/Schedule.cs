using System.Globalization;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Dunlin.Engine;

/// <summary>A coefficient that may change in the course of a run.</summary>
public sealed record Schedule
{
    private readonly Course _course;

    private Schedule(double from, double to, Course course) =>
        (From, To, _course) = (from, to, from == to ? Course.Linear : course);

    private enum Course
    {
        Linear,
        Quadratic,
        Exponential,
        Random,
    }

    internal static IReadOnlyList<string> Curves { get; } = ["linear", "quadratic", "exponential"];

    internal double From { get; }

    internal double To { get; }

    internal bool IsRandom => _course == Course.Random;

    /// <summary>The same value throughout.</summary>
    internal static Schedule Constant(double value) => Linear(value, value);

    /// <summary>A straight line from the start of the run to its end.</summary>
    public static Schedule Linear(double from, double to) => new(from, to, Course.Linear);

    /// <summary>A parabola that changes fastest at the start and levels out at the end.</summary>
    public static Schedule Quadratic(double from, double to) => new(from, to, Course.Quadratic);

    /// <summary>A change by the same factor in every iteration.</summary>
    /// <exception cref="ArgumentException">An end is not above 0.</exception>
    public static Schedule Exponential(double from, double to) =>
        from > 0 && to > 0
            ? new(from, to, Course.Exponential)
            : throw new ArgumentException(
                "an exponential curve needs 'from' and 'to' above 0; raise them, or use 'curve: quadratic'"
            );

    /// <summary>A uniform draw for each particle and iteration.</summary>
    /// <exception cref="ArgumentException">The ends are the wrong way round.</exception>
    public static Schedule Random(double min, double max) =>
        min <= max
            ? new(min, max, Course.Random)
            : throw new ArgumentException(Invariant($"'min' ({min}) is above 'max' ({max}); swap them"));

    /// <summary>The schedule as a study file writes it.</summary>
    public override string ToString() =>
        _course switch
        {
            _ when From == To => From.ToString(CultureInfo.InvariantCulture),
            Course.Linear => Invariant($"{{from: {From}, to: {To}}}"),
            Course.Random => Invariant($"{{min: {From}, max: {To}}}"),
            _ => Invariant($"{{from: {From}, to: {To}, curve: {Curves[(int)_course]}}}"),
        };

    internal static Schedule Curved(double from, double to, string curve) =>
        curve switch
        {
            "quadratic" => Quadratic(from, to),
            "exponential" => Exponential(from, to),
            _ => Linear(from, to),
        };

    /// <summary>The value for each particle of a block. Only a random schedule draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Lanes At(double progress, ref LaneRandom random) =>
        _course == Course.Linear ? LaneMath.All(From + ((To - From) * progress)) : OffLine(progress, ref random);

    private Lanes OffLine(double progress, ref LaneRandom random) =>
        _course switch
        {
            Course.Quadratic => LaneMath.All(To + ((From - To) * (1 - progress) * (1 - progress))),
            Course.Exponential => LaneMath.All(
                LaneMath.Exp((LaneMath.Log(From) * (1 - progress)) + (LaneMath.Log(To) * progress))
            ),
            _ => LaneMath.All(From) + (random.Uniform() * (To - From)),
        };
}
