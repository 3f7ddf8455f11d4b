namespace Dunlin.Engine;

/// <summary>A point that was evaluated, in the user's own units and sign.</summary>
/// <param name="Point">A value for each variable.</param>
/// <param name="Values">A value for each objective.</param>
/// <param name="Constraints">A value for each constraint.</param>
/// <param name="IsFeasible">Whether every constraint is met.</param>
public sealed record Solution(IReadOnlyList<double> Point, IReadOnlyList<double> Values, IReadOnlyList<double> Constraints, bool IsFeasible)
{
    /// <summary>The value of the first objective.</summary>
    public double Value => Values[0];
}

/// <summary>The best feasible value after some number of evaluations.</summary>
/// <param name="Evaluations">How many evaluations had been made.</param>
/// <param name="Value">The best value by then, in the user's own sign.</param>
public readonly record struct Milestone(long Evaluations, double Value);

/// <summary>How many evaluations failed for one reason.</summary>
/// <param name="Reason">Why they failed.</param>
/// <param name="Count">How many did.</param>
public sealed record FailureCount(string Reason, long Count);

/// <summary>What a search found, and what that took.</summary>
public sealed record TrialResult
{
    /// <summary>The best point, or null if every evaluation failed. With several objectives it is the first of the <see cref="Front"/>.</summary>
    public required Solution? Best { get; init; }

    /// <summary>
    /// With several objectives, the best trade-offs, from the best in the first objective to the worst. If no point was
    /// feasible, it holds only the one that came nearest. With one objective it is empty.
    /// </summary>
    public IReadOnlyList<Solution> Front { get; init; } = [];

    /// <summary>Evaluations made, failed ones included.</summary>
    public required long Evaluations { get; init; }

    /// <summary>Iterations completed after the first evaluation of the swarm.</summary>
    public required long Iterations { get; init; }

    /// <summary>Why the search ended.</summary>
    public required StopReason Stopped { get; init; }

    /// <summary>The failed evaluations, by reason.</summary>
    public IReadOnlyList<FailureCount> Failures { get; init; } = [];

    /// <summary>The convergence, thinned so that its length grows with the logarithm of the run's.</summary>
    public IReadOnlyList<Milestone> History { get; init; } = [];

    /// <summary>How many evaluations failed.</summary>
    public long Failed => Failures.Sum(failure => failure.Count);
}
