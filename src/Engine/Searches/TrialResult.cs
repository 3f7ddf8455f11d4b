namespace Dunlin.Engine;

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
    internal TrialResult() { }

    /// <summary>The best point, or null if every evaluation failed. With several objectives it is the first of the <see cref="Front"/>.</summary>
    public Solution? Best { get; internal init; }

    /// <summary>
    /// With several objectives, the best trade-offs, from the best in the first objective to the worst. If no point was
    /// feasible, it holds only the one that came nearest. With one objective it is empty.
    /// </summary>
    public IReadOnlyList<Solution> Front { get; internal init; } = [];

    /// <summary>Evaluations made, failed ones included.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>Iterations completed after the first evaluation of the swarm.</summary>
    public long Iterations { get; internal init; }

    /// <summary>Why the search ended.</summary>
    public StopReason Stopped { get; internal init; }

    /// <summary>The failed evaluations, by reason.</summary>
    public IReadOnlyList<FailureCount> Failures { get; internal init; } = [];

    /// <summary>The convergence, thinned so that its length grows with the logarithm of the run's.</summary>
    public IReadOnlyList<Milestone> History { get; internal init; } = [];

    /// <summary>How many evaluations failed.</summary>
    public long Failed => Failures.Sum(failure => failure.Count);

    /// <summary>Whether the two hold the same numbers.</summary>
    public bool Equals(TrialResult? other) =>
        other is not null
        && (Evaluations, Iterations, Stopped) == (other.Evaluations, other.Iterations, other.Stopped)
        && Failures.SequenceEqual(other.Failures)
        && History.SequenceEqual(other.History)
        && Numbers().SequenceEqual(other.Numbers());

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Evaluations, Stopped, Best?.Value);

    private IEnumerable<double> Numbers() =>
        Front
            .Prepend(Best)
            .OfType<Solution>()
            .SelectMany(solution =>
                solution.Point.Concat(solution.Values).Concat(solution.Constraints).Append(solution.IsFeasible ? 1 : 0)
            );
}
