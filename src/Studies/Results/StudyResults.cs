using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>A trial that has ended. Its details are compact JSON, or empty where there are none.</summary>
internal sealed record FinishedTrial(int Trial, TrialResult Result, string Details)
{
    public static FinishedTrial Of(int trial, TrialResult result, Problem problem) =>
        new(trial, result, result.Best is { } best && problem.Describe([.. best.Point]) is { Count: > 0 } details ? details.ToJsonString() : "");
}

/// <summary>A study's results so far: a list for each pairing, sorted by trial and possibly incomplete.</summary>
internal sealed record StudyResults(Study Study, string State, IReadOnlyList<IReadOnlyList<FinishedTrial>> Trials)
{
    public int Done => Trials.Sum(trials => trials.Count);

    public IEnumerable<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> ByPairing => Study.Pairings.Zip(Trials);
}
