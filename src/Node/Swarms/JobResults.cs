using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;
using static System.FormattableString;

namespace Dunlin.Node;

/// <summary>The trials that a job has finished, and the reports that it makes of them.</summary>
internal sealed class JobResults(Job job, Pairing pairing, NodeSettings settings)
{
    private const int MostReportBytes = 1 << 20;

    // A costly trial ends without a value only where its simulator has worked for another, so its failures are stored.
    private const string RetryAdvice = "\nThose failures are stored; --retry-failed simulates their points again.";

    // A larger point, or a front, costs too much to copy at every turn, so it is reported only with a checkpoint.
    private const int MostVariablesAtEachTurn = 1000;

    private readonly List<TrialRecord> _finished = [];
    private TimeSpan _lastFinishedAt;
    private int _bytes;

    public int Count => _finished.Count;

    public long Evaluations { get; private set; }

    /// <summary>The number of the trial under way.</summary>
    public int Trial => job.Trial + Count;

    /// <summary>Why a study stops in which nothing has worked.</summary>
    public string AllFailed(TrialResult result, string lastWords)
    {
        var reasons = result.Failures.Select(failure => Invariant($"{failure.Reason} ({failure.Count:N0} times)"));
        var printed = lastWords.Length > 0 ? $"\nThe program printed:\n{lastWords}" : "";
        return Invariant(
            $"all {result.Evaluations:N0} evaluations of {pairing.ProblemName} failed: {string.Join("; ", reasons)}{printed}"
        );
    }

    /// <summary>Records a trial, and returns the job's last report if no other trial follows.</summary>
    public SwarmReport? Finish(Search search, TimeSpan now, string lastWords)
    {
        var result = search.Result;

        // Trial 1 alone decides, so that whether a study fails does not depend on which trial ends first.
        if (result.Best is null && Trial == 1)
            return Failed(AllFailed(result, lastWords) + (pairing.Problem.IsCostly ? RetryAdvice : ""));
        var record = FinishedTrial.Of(Trial, result, pairing.Problem).ToRecord();
        var migrant = pairing.Algorithm.Islands.Count > 1 ? ByteString.CopyFrom(search.Migrant()) : null;
        var bytes = record.CalculateSize() + (migrant?.Length ?? 0);
        if (bytes > settings.MostTrialBytes)
            return Failed(TooLarge(bytes));
        if (migrant is not null)
            return IslandEnded(record, search.BestScore, migrant);
        _finished.Add(record);
        Evaluations += record.Evaluations;
        _bytes += bytes;
        _lastFinishedAt = now;
        return Count == job.Count || _bytes > MostReportBytes ? Ended() : null;
    }

    public SwarmReport Ended() =>
        new()
        {
            Job = job,
            Ended = true,
            Finished = { _finished },
            Seconds = _lastFinishedAt.TotalSeconds,
        };

    /// <summary>The last report of a job that was told to halt.</summary>
    public SwarmReport Halted(Search search) => new(Ended()) { ProgressSoFar = ProgressOf(search, isSaving: true) };

    /// <param name="search">The trial under way.</param>
    /// <param name="trialTime">How long it has run.</param>
    /// <param name="isSaving">Whether a checkpoint goes with the report.</param>
    public SwarmReport Running(Search search, TimeSpan trialTime, bool isSaving)
    {
        var share = Math.Max(search.Progress, trialTime / pairing.Time ?? 0);
        var report = new SwarmReport
        {
            Job = job,
            Progress = Count + Math.Min(1, share),
            Evaluations = search.Evaluations,
            ProgressSoFar = ProgressOf(search, isSaving),
        };
        if (search.BestValue is { } best)
            report.Best = best;
        return report;
    }

    private TrialProgress? ProgressOf(Search search, bool isSaving)
    {
        var problem = pairing.Problem;
        var isSmall = problem.Variables.Count <= MostVariablesAtEachTurn && !problem.HasSeveralObjectives;
        if (Count > 0 || !(isSmall || isSaving || problem.IsCostly))
            return null;
        var soFar = new FinishedTrial(job.Trial, search.Result with { History = [], Failures = [] }, "").ToRecord();
        if (soFar.CalculateSize() > settings.MostTrialBytes)
            return null;
        var (violation, cost) = search.BestScore;
        return new()
        {
            Key = job.Key,
            Island = job.Island,
            SoFar = soFar,
            Violation = violation,
            Cost = cost,
        };
    }

    private SwarmReport IslandEnded(TrialRecord result, Score best, ByteString migrant)
    {
        var island = new IslandFinished
        {
            Key = job.Key,
            Island = job.Island,
            Result = result,
            Violation = best.Violation,
            Cost = best.Cost,
            Migrant = migrant,
        };
        return new()
        {
            Job = job,
            Ended = true,
            Island = island,
        };
    }

    private SwarmReport Failed(string error) => new(Ended()) { Error = error };

    private string TooLarge(int bytes) =>
        Invariant(
            $"the result of trial {Trial} of {pairing.AlgorithmName} on {pairing.ProblemName} takes {bytes / 1e6:N1} MB, "
        )
        + Invariant($"past a cluster's limit of {settings.MostTrialBytes / 1e6:N0} MB; ")
        + "keep a smaller front, or run the study on one machine";
}
