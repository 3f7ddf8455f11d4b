using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node;

internal enum SwarmPhase
{
    /// <summary>Its study is being fetched.</summary>
    Loading,

    /// <summary>Particle groups have its <see cref="JobRun"/>.</summary>
    Computing,
    AwaitingOutcomes,
    AwaitingMigration,

    /// <summary>It is halting, and its last checkpoint must wait for the one before.</summary>
    AwaitingSnapshot,

    /// <summary>Its last report waits for its last checkpoint.</summary>
    Ending,

    /// <summary>It repeats its last report until it is dismissed.</summary>
    Ended,
}

/// <summary>What a swarm has been told about ending, from the mildest.</summary>
internal enum Halting
{
    No,

    /// <summary>Save and end. Its simulations run to their end, and are stored.</summary>
    Pause,

    /// <summary>Save and end, and end its simulations too.</summary>
    Abandon,
}

/// <summary>All that a swarm knows once it has a job.</summary>
internal sealed class SwarmState(Job job)
{
    private SwarmReport _report = new() { Job = job };

    public Job Job => job;

    public SwarmPhase Phase { get; set; }

    public Halting Halting { get; set; }

    /// <summary>Whether its member is leaving, so that it does not wait to be dismissed.</summary>
    public bool IsHandingOver { get; set; }

    /// <summary>Null until the study has been fetched, and once the job has ended.</summary>
    public Work? Work { get; set; }

    /// <inheritdoc cref="Work"/>
    public JobRun? Run { get; set; }

    /// <summary>Null until it first needs workers.</summary>
    public TrialRequests? Requests { get; set; }

    /// <summary>How the last turn ended.</summary>
    public Turn? Turn { get; set; }

    /// <summary>How <c>parallel</c> held the trial back when it last waited for outcomes, if it did.</summary>
    public ParallelLimit? Limit { get; set; }

    public int BusyGroups { get; set; }

    public bool IsOver => Phase is SwarmPhase.Ending or SwarmPhase.Ended;

    /// <summary>Whether it computes on a slot of its member, unlike a swarm that only waits for workers.</summary>
    public bool TakesSlot => Phase != SwarmPhase.Ended && Work?.Pairing.Problem.IsCostly != true;

    public bool HasAwaitedOutcomes => Requests is not null && Requests.Ready >= Turn!.AwaitedOutcomes;

    /// <summary>Takes a new report, which keeps the last best point if it has none itself.</summary>
    public void Note(SwarmReport report)
    {
        if (report is { ProgressSoFar: null, Island: null, Finished.Count: 0, Progress: < 1 })
            report.ProgressSoFar = _report.ProgressSoFar;
        _report = report;
    }

    /// <summary>Whether its checkpoint has served its purpose.</summary>
    public bool HasFinishedItsTrial => _report is { Finished.Count: > 0 } or { Island: not null };

    /// <summary>The report to send, which also counts the outcomes that the search has not been told yet.</summary>
    public SwarmReport Report()
    {
        // The results of a job that is ending wait for its last checkpoint.
        var report = Phase == SwarmPhase.Ending ? new() { Job = job } : _report.Clone();
        report.Ended = Phase == SwarmPhase.Ended;
        if (Requests is null)
            return report;
        report.Failures.Add(Requests.Failures.Notes);
        if (Limit is not null)
            report.Limit = new(Limit) { SecondsEach = Requests.LeastSecondsEach };
        if (Requests.IsProvisional)
            report.ProgressSoFar = null;
        if (report.ProgressSoFar is not { } progress)
            return report;
        progress.SoFar.Evaluations = Math.Max(progress.SoFar.Evaluations, Requests.Answered);
        if (Requests.Best is { } best && best.Score.Beats(new Score(progress.Violation, progress.Cost)))
        {
            progress.SoFar.Best = TrialRecords.ToRecord(best.Solution);
            progress.Violation = best.Score.Violation;
            progress.Cost = best.Score.Cost;
        }

        return report;
    }
}
