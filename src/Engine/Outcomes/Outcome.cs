namespace Dunlin.Engine;

/// <summary>What an evaluation gave: objective and constraint values, or a failure with its reason.</summary>
public sealed class Outcome
{
    private const string IsNaN = "is NaN (not a number)";
    private const string IsInfinite = "is infinite";

    /// <summary>An evaluation that gave values. One that is not finite makes it count as failed.</summary>
    /// <param name="values">A value for each objective, in the user's own sign.</param>
    /// <param name="constraints">A value for each constraint.</param>
    public Outcome(IReadOnlyList<double> values, IReadOnlyList<double>? constraints = null)
    {
        ArgumentNullException.ThrowIfNull(values);

        // A caller may use its lists again for the next point, before the batch is read.
        (Values, Constraints) = (values.ToArray(), constraints?.ToArray() ?? []);
    }

    /// <summary>A value for each objective; empty after a failure.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>A value for each constraint; empty after a failure.</summary>
    public IReadOnlyList<double> Constraints { get; }

    /// <summary>Why the evaluation failed, or null.</summary>
    public string? Failure { get; private init; }

    /// <summary>The constraint values that a program replied and the study does not name. The implied constraint sums them up.</summary>
    internal IReadOnlyList<double> UnnamedConstraints { get; init; } = [];

    /// <summary>A program's named results. No search looks at them.</summary>
    internal IReadOnlyList<(string Name, double Value)> Outputs { get; init; } = [];

    /// <summary>Whether it is a <see cref="StatedConstraints.Refusal"/>, whose values only stand in for unknown ones.</summary>
    internal bool IsUnsimulated { get; init; }

    /// <summary>Its <see cref="Failure"/>, or why its numbers count as one; null if it has succeeded.</summary>
    internal string? Fault => Failure ?? NotFinite(Values, Constraints);

    /// <summary>An evaluation that gave nothing. The search goes on.</summary>
    public static Outcome Failed(string reason) =>
        new([]) { Failure = reason ?? throw new ArgumentNullException(nameof(reason)) };

    /// <summary>A failure, with the outputs that were found all the same.</summary>
    internal static Outcome Failed(string reason, IReadOnlyList<(string Name, double Value)> outputs) =>
        new([]) { Failure = reason, Outputs = outputs };

    /// <summary>The outcome of a problem with one objective and no constraints.</summary>
    public static implicit operator Outcome(double value) => new([value]);

    /// <summary>Why these numbers make an evaluation a failure, or null if they are all finite.</summary>
    internal static string? NotFinite(IReadOnlyList<double> values, IReadOnlyList<double> constraints) =>
        NotFinite(values, "the value") ?? NotFinite(constraints, "a constraint");

    /// <summary>Whether a failure's reason is one that <see cref="NotFinite(IReadOnlyList{double}, IReadOnlyList{double})"/> gives.</summary>
    internal static bool IsNotFiniteReason(string reason) =>
        reason.EndsWith(IsNaN, StringComparison.Ordinal) || reason.EndsWith(IsInfinite, StringComparison.Ordinal);

    /// <summary>This outcome, or a failure if it has not as many numbers as its problem needs.</summary>
    internal Outcome FittedTo(int objectives, int constraints) =>
        Failure is not null || (Values.Count == objectives && Constraints.Count == constraints)
            ? this
            : Failed(
                $"it gave {Values.Count} objective and {Constraints.Count} constraint values, "
                    + $"but the problem has {objectives} and {constraints}"
            );

    /// <summary>The same for numbers that the reason calls <paramref name="what"/>.</summary>
    internal static string? NotFinite(IReadOnlyList<double> numbers, string what) =>
        numbers.FirstOrDefault(number => !double.IsFinite(number)) switch
        {
            0 => null,
            double.NaN => $"{what} {IsNaN}",
            _ => $"{what} {IsInfinite}",
        };
}
