using Dunlin.Messages;
using static System.FormattableString;

namespace Dunlin.Node;

/// <summary>Tells a study's user, once in a run, that slots stand idle because <c>parallel</c> is small.</summary>
internal sealed class IdleSlots
{
    // With uneven durations, this many evaluations under way for each slot keep about nine slots in ten busy.
    private const double EvaluationsForEachSlot = 1.5;
    private const double QuickSeconds = 0.1;

    // A gap between two trials, or between another study's batches, is over sooner.
    private const int LastingPulses = 2 * Pulses.Second;

    private int _idlePulses;

    /// <summary>Called at each pulse of a running study. Gives the notice when it is due, and otherwise null.</summary>
    public string? Review(StudyRecord record, JobBoard board, IReadOnlyList<Member> members)
    {
        if (_idlePulses >= LastingPulses)
            return null;

        // The jobs of a queue take no slots.
        var inSlots = board.Jobs.Where(running => !record.Definition.MostJobs.ContainsKey(running.Job.Key)).ToList();
        var advice = board.HasWaitingTrials ? null : Advice(record, inSlots, members);
        _idlePulses = advice is null ? 0 : _idlePulses + 1;
        return _idlePulses == LastingPulses ? advice : null;
    }

    /// <summary>Lets the next run be told again.</summary>
    public void Reset() => _idlePulses = 0;

    private static string? Advice(
        StudyRecord record,
        IReadOnlyCollection<JobBoard.Running> jobs,
        IReadOnlyList<Member> members
    )
    {
        // Beside trials that have finished, one that is past its middle is only the study's tail.
        var limited = jobs.ToLookup(running =>
            running.Report is { Limit.SecondsEach: >= QuickSeconds } report
            && (record.Done == 0 || report.Progress < 0.5)
        );
        var limits = limited[true].Select(running => running.Report!.Limit).ToList();
        if (limits.Count == 0)
            return null;
        var workers = members.Where(member => member.RunsPrograms).ToList();
        var slots = workers.Sum(member => member.Slots);
        var ofLimited = limits.Sum(limit => limit.Parallel);
        var ofOthers = limited[false].Sum(running => WidthOf(running, record));

        // Slots that other studies keep busy are not idle.
        var idle = slots - Math.Max(ofLimited + ofOthers, workers.Sum(member => member.Busy));
        if (idle <= 0)
            return null;
        var filling = (int)Math.Ceiling(EvaluationsForEachSlot * (ofLimited + idle) / limits.Count);
        var narrowest = limits.MinBy(limit => limit.Parallel)!;
        var raised = Math.Min(filling, narrowest.Most);
        var fillsThem = limits.Sum(limit => Math.Min(raised, limit.Most)) >= ofLimited + idle;
        return Invariant(
                $"{idle:N0} of {slots:N0} slots {(idle == 1 ? "is" : "are")} idle, because 'parallel' is {narrowest.Parallel}. "
            )
            + Invariant(
                $"'parallel: {raised}' would {(fillsThem ? "fill the slots" : "use as many as a trial can")}{Cost(narrowest, raised)}.\n"
            )
            + "To raise it and keep the stored evaluations, run into a new folder with 'known: {from: OLD}' in the problem, where OLD is this run's folder.";
    }

    private static int WidthOf(JobBoard.Running running, StudyRecord record) =>
        running.Report?.Limit?.Parallel ?? Math.Max(1, record.Plan(running.Job.Key)?.CostlyWidth ?? 0);

    private static string Cost(ParallelLimit limit, int raised)
    {
        if (!limit.CostsEvaluations)
            return ", and needs no more evaluations";
        var factor = ParallelCost.EvaluationsFactor(raised) / ParallelCost.EvaluationsFactor(limit.Parallel);
        return Invariant($", and needs about {factor:F1} times as many evaluations for the same result");
    }
}
