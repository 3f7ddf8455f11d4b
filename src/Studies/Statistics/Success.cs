using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>How many trials reached the target, and what that took them on average.</summary>
internal sealed record Success(int Count, double? Rate, double? Iterations, double? Evaluations)
{
    public static IReadOnlyList<string> Names { get; } =
    ["successes", "successRate", "iterationsToTarget", "evaluationsToTarget"];

    /// <summary>The statistics, in the order of their <see cref="Names"/>.</summary>
    public IReadOnlyList<double?> Statistics => [Count, Rate, Iterations, Evaluations];

    /// <summary>Null if the problem has no target.</summary>
    public static Success? Of(Pairing pairing, IReadOnlyList<FinishedTrial> trials)
    {
        if (pairing.Options.Stop.Target is null)
            return null;
        List<TrialResult> reached =
        [
            .. trials.Select(trial => trial.Result).Where(result => result.Stopped == StopReason.Target),
        ];
        return new(
            reached.Count,
            trials.Count == 0 ? null : (double)reached.Count / trials.Count,
            reached.Average(result => (long?)result.Iterations),
            reached.Average(result => (long?)result.Evaluations)
        );
    }
}
