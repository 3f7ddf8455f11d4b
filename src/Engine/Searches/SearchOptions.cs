namespace Dunlin.Engine;

/// <summary>What, beside the problem and the algorithm, decides a trial.</summary>
public sealed record SearchOptions
{
    internal const int MostParallel = 10_000;

    /// <summary>When to stop; by default as in a study, after 10,000 evaluations for each variable, from 50,000 to 2,000,000.</summary>
    public StopRule Stop { get; init; } = new();

    /// <summary>Decides every random draw.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The trial's number, from 1. Trials of one seed are independent.</summary>
    public int Trial { get; init; } = 1;

    /// <summary>Known points, which are evaluated first.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Start { get; init; } = [];

    /// <summary>
    /// How many evaluations may be under way at once. <c>model-based</c> then proposes each point without the outcomes of
    /// the others that are under way, so the number decides the result, and the order of their arrival does not.
    /// </summary>
    public int? Parallel { get; init; }

    /// <summary>Whether the same point gives different values. The best point's value is then estimated from repeats.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>Points whose outcomes are known. They are never evaluated, and the best of them is in the result from the start.</summary>
    internal KnownOutcomes? Known { get; init; }

    /// <summary>The outcomes of those <see cref="Known"/> points that this trial has evaluated itself, and that count towards its budget.</summary>
    internal IReadOnlyList<Outcome> Spent { get; init; } = [];

    /// <summary>A range that confines the first value of every numeric variable.</summary>
    internal (double Min, double Max)? StartRange { get; init; }

    /// <summary>How many evaluations may fail, with none succeeding, before the search gives up.</summary>
    internal long Patience { get; init; } = 10_000;

    /// <summary>Which of the algorithm's islands this search is, from 0.</summary>
    internal int Island { get; init; }

    /// <summary>How long the trial may take. The engine has no clock, so whoever drives it keeps this rule.</summary>
    internal TimeSpan? Time { get; init; }

    /// <summary>These options, with a budget if nothing else is sure to end the search. A target may never be reached.</summary>
    internal SearchOptions WithBackstop(Problem problem)
    {
        if (Stop is not { Iterations: null, Evaluations: null, Stall: null } || Time is not null)
            return this;
        var variables = problem.Variables.Count;
        var budget = problem.IsCostly
            ? Math.Clamp(100L * variables, 200, 5_000)
            : Math.Clamp(10_000L * variables, 50_000, 2_000_000);
        return this with { Stop = Stop with { Evaluations = Stop.Target is null ? budget : 10 * budget } };
    }

    internal void Check(Problem problem)
    {
        if (Stop.Iterations < 0 || Stop.Evaluations < 1 || Stop.Stall < 1 || Stop.Target is double.NaN)
            throw new ArgumentException(
                "a stop rule needs at least 0 iterations, 1 evaluation and 1 stalled iteration, and a target that is a number"
            );
        if (Stop.Target is not null && problem.HasSeveralObjectives)
            throw new ArgumentException("a target needs a single objective; stop by evaluations, iterations or stall");
        if (Parallel is < 1 or > MostParallel)
            throw new ArgumentException("the number of parallel evaluations must be from 1 to 10,000");
        if (StartRange is var (min, max) && !(min <= max))
            throw new ArgumentException("the start range must have its minimum first");
        CheckPoints(Start, problem);
    }

    internal static void CheckPoints(IEnumerable<IReadOnlyList<double>> points, Problem problem)
    {
        foreach (var point in points)
        {
            if (point.Count != problem.Variables.Count)
                throw new ArgumentException(
                    $"a start point has {point.Count} values, but the problem has {problem.Variables.Count} variables"
                );
            foreach (var (variable, value) in problem.Variables.Zip(point))
            {
                if (variable.RuleBrokenBy(value) is { } rule)
                    throw new ArgumentException(
                        FormattableString.Invariant(
                            $"in a start point '{variable.Name}' must be {rule}, but is {value}"
                        )
                    );
            }
        }
    }
}
