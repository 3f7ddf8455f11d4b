using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>How each algorithm of a study stands on each problem: its finished trials' statistics, and its best point so far.</summary>
internal sealed class Standings(StudyDefinition definition)
{
    /// <summary>A status is polled, so its size is bounded. The result document has every pairing.</summary>
    public const int MostShown = 200;

    private readonly Dictionary<string, RunningStatistics> _statistics = definition
        .Pairings.DistinctBy(pairing => pairing.Key)
        .ToDictionary(pairing => pairing.Key, pairing => new RunningStatistics(pairing.Maximizes));

    /// <summary>Counts a finished trial, unless an edit has removed its pairing.</summary>
    public void Add(string key, TrialRecord trial) => _statistics.GetValueOrDefault(key)?.Add(trial);

    /// <summary>The best feasible value for the first problem.</summary>
    /// <param name="unfinished">The trials under way.</param>
    /// <param name="reports">The swarms' last reports, which have a value even where the point is too large to send.</param>
    public double? BestOfFirstProblem(IEnumerable<TrialProgress> unfinished, IEnumerable<SwarmReport> reports)
    {
        if (definition.Pairings is not [var first, ..])
            return null;
        var keys = definition
            .Pairings.TakeWhile(pairing => pairing.Problem == first.Problem)
            .Select(pairing => pairing.Key)
            .ToHashSet();
        var progress = unfinished.ToLookup(trial => trial.Key);
        var values = keys.Select(key => _statistics[key].Best(progress[key])?.Values[0])
            .Concat(
                reports
                    .Where(report => report.HasBest && keys.Contains(report.Job.Key))
                    .Select(report => (double?)report.Best)
            );
        return first.Maximizes ? values.Max() : values.Min();
    }

    public IEnumerable<PairingStanding> First(IEnumerable<TrialProgress> unfinished)
    {
        var progress = unfinished.ToLookup(trial => trial.Key);
        var outlines = definition.Problems.ToDictionary(problem => problem.Name);
        return definition
            .Pairings.Take(MostShown)
            .Select(pairing =>
                _statistics[pairing.Key]
                    .Standing(pairing, outlines.GetValueOrDefault(pairing.Problem), progress[pairing.Key])
            );
    }
}
