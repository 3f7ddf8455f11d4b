using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The last few successes under each trial key, from which probes are drawn. A point of its own key always fits a study.</summary>
internal sealed class KnownGoodPoints
{
    private const int Kept = 9;
    private const double SafeShareOfTimeout = 0.8;
    private readonly Dictionary<string, Queue<Evaluation>> _successes = [];

    public bool IsEmpty => _successes.Count == 0;

    public bool HasAny(TrialName trial) => _successes.ContainsKey(trial.Key);

    public void Add(TrialName trial, Evaluation success)
    {
        if (!_successes.TryGetValue(trial.Key, out var successes))
            _successes[trial.Key] = successes = [];
        successes.Enqueue(success);
        if (successes.Count > Kept)
            successes.Dequeue();
    }

    /// <summary>
    /// A point of middling duration, and after each failed probe another. The quickest would be cheaper, but may be one
    /// that a wrapper answers by itself, with no solver and no licence.
    /// </summary>
    public Evaluation Pick(Subscriber subscriber, int failedProbes)
    {
        var byDuration = _successes[subscriber.Trial.Key].OrderBy(success => success.Seconds).ToList();
        var fitting = Math.Max(1, byDuration.Count(success => Fits(success, subscriber.Timeout)));
        var chosen = byDuration[((fitting / 2) + failedProbes) % fitting];
        return new()
        {
            Number = chosen.Number,
            Point = chosen.Point,
            Seconds = chosen.Seconds,
            Values = { chosen.Values },
            Constraints = { chosen.Constraints },
            Readings = chosen.Readings,
        };
    }

    /// <summary>Whether a point can be expected to succeed again within a timeout, which is 0 where there is none.</summary>
    public static bool Fits(Evaluation success, double timeout) =>
        timeout == 0 || success.Seconds < SafeShareOfTimeout * timeout;
}
