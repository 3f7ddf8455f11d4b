using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>A trial that has ended. Its details are compact JSON, or empty where there are none.</summary>
internal sealed record FinishedTrial(int Trial, TrialResult Result, string Details)
{
    /// <summary>Of a feasible front. It may depend on other trials, so only <see cref="StudyResults.ByPairing"/> has it.</summary>
    public double? Hypervolume { get; init; }

    /// <summary>The best point, unless there is a front in its place.</summary>
    public Solution? Answer => Result.Front.Count > 0 ? null : Result.Best;

    /// <summary>The front, or else the best point if there is one.</summary>
    public IReadOnlyList<Solution> Solutions => Answer is { } answer ? [answer] : Result.Front;

    /// <summary>For each of the <see cref="Solutions"/>, the problem's outputs there, or null if they are not known.</summary>
    public IReadOnlyList<IReadOnlyList<double>?> Outputs { get; init; } = [];

    /// <summary>Those of the <see cref="Answer"/>, or null.</summary>
    public IReadOnlyList<double>? OutputsOfAnswer => Answer is null ? null : Outputs.ElementAtOrDefault(0);

    public double? Value => Answer is { } answer && !answer.IsUnsimulated() ? answer.Value : Hypervolume;

    /// <summary>Of <see cref="Value"/>, where that is a mean of repeats.</summary>
    public double? StandardError => Answer?.StandardError;

    public static FinishedTrial Of(int trial, TrialResult result, Problem problem) =>
        new(
            trial,
            result,
            result is { Best: { } best, Front: [] } && problem.Describe([.. best.Point]) is { Count: > 0 } details
                ? details.ToJsonString()
                : ""
        );
}

/// <summary>A trial that has begun and not ended, with its best point or front so far.</summary>
internal sealed record UnfinishedTrial(Pairing Pairing, FinishedTrial SoFar);

/// <summary>A study's results so far: a list for each pairing, sorted by trial and possibly incomplete.</summary>
internal sealed record StudyResults(Study Study, string State, IReadOnlyList<IReadOnlyList<FinishedTrial>> Trials)
{
    // These two cannot be replaced, as the hypervolumes are worked out from them only once.
    public Study Study { get; } = Study;

    public IReadOnlyList<IReadOnlyList<FinishedTrial>> Trials { get; } = Trials;

    /// <summary>In the order of the pairings and then of the trials.</summary>
    public IReadOnlyList<UnfinishedTrial> Unfinished { get; init; } = [];

    public int Done => Trials.Sum(trials => trials.Count);

    public IEnumerable<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> ByPairing =>
        field ??= [
            .. Study.Pairings.Zip(Trials, (pairing, trials) =>
                (
                    pairing,
                    ReferenceOf(pairing) is { } reference
                        ? [.. trials.Select(trial => FrontMeasure.Measured(trial, pairing.Problem, reference))]
                        : trials
                )
            ),
        ];

    private Dictionary<string, IReadOnlyList<double>?> References =>
        field ??= FrontMeasure.References(Study.Pairings.Zip(Trials));

    /// <summary>The point from which a pairing's hypervolumes are measured, if it has any.</summary>
    public IReadOnlyList<double>? ReferenceOf(Pairing pairing) => References.GetValueOrDefault(pairing.ProblemName);
}
