using System.Diagnostics;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>What a swarm asks of its job for one turn.</summary>
/// <param name="Groups">How many particle groups may share an iteration.</param>
/// <param name="Save">Whether a checkpoint is due.</param>
/// <param name="Halt">Whether to end after saving.</param>
internal readonly record struct Orders(int Groups, bool Save, bool Halt)
{
    /// <summary>Whether other members have slots to spare for a slow model.</summary>
    public bool MayFarm { get; init; }

    /// <summary>What the workers have answered since the last turn.</summary>
    public IReadOnlyList<EvaluationDesk.Answer> Answers { get; init; } = [];
}

/// <summary>How a turn ended.</summary>
/// <param name="Report">The state of the job.</param>
/// <param name="Checkpoint">What to store, if anything.</param>
/// <param name="OpenBlocks">The blocks of a batch that is open for the groups to advance; 0 if there is none.</param>
internal sealed record Turn(SwarmReport Report, Checkpoint? Checkpoint = null, int OpenBlocks = 0)
{
    /// <summary>The evaluations made since the last turn.</summary>
    public long Evaluations { get; init; }

    /// <summary>Set where an island has come to a meeting, and cannot go on without an answer.</summary>
    public IslandOffer? Offer { get; init; }

    /// <summary>Points for the workers.</summary>
    public EvaluationDesk.Ask? Ask { get; init; }

    /// <summary>Whether the job cannot go on until the workers have answered.</summary>
    public bool AwaitsWorkers { get; init; }
}

/// <summary>
/// The trials of a job, run one after the other in short turns. It is lent to one particle group at a time, or, while a
/// batch is open, to several that advance separate blocks.
/// </summary>
internal sealed class JobRun(Job job, Pairing pairing, Checkpoint? checkpoint, NodeSettings settings)
{
    private const int MostReportBytes = 1 << 20;

    // Beyond this a point costs more to send than most models take to evaluate it.
    private const int MostFarmedVariables = 1000;

    // Neither database holds a value of more than a gigabyte.
    private const int MostCheckpointBytes = 950_000_000;

    // After each of the quickest batches, a look at the clock would cost 2% of the time.
    private const int QuickSteps = 16;
    private static readonly TimeSpan QuickBatchTime = TimeSpan.FromMicroseconds(15);
    private readonly List<TrialRecord> _finished = [];
    private readonly Stopwatch _clock = new();
    private FarmedBatch? _farmed;
    private Checkpoint? _checkpoint = checkpoint;
    private Search? _search;
    private TimeSpan _trialBegan,
        _lastFinished,
        _batchTime,
        _evaluationTime;
    private string _errors = "";
    private long _counted;
    private int _bytes,
        _blocks;
    private bool _isOpen;

    /// <summary>Whether the stored checkpoint was damaged, so that the trial began again.</summary>
    public bool LostCheckpoint { get; private set; }

    /// <summary>How many meetings the island has been to.</summary>
    public long Meetings => _search!.Meetings;

    public void Meet(Migration migration) => _search!.Meet(migration.Migrant.Span, migration.Over);

    public void Advance(int fromBlock, int toBlock)
    {
        var began = Stopwatch.GetTimestamp();
        _search!.Advance(fromBlock, toBlock);
        if (fromBlock > 0)
            return;
        var blockTime = Stopwatch.GetElapsedTime(began) / toBlock;
        (_evaluationTime, _batchTime) = (
            Settle(_evaluationTime, blockTime / 8),
            Settle(_batchTime, blockTime * _blocks)
        );
    }

    public Turn Take(Orders orders)
    {
        var turn = Run(orders);
        var before = _counted;
        _counted = _finished.Sum(trial => trial.Evaluations) + (_search!.IsFinished ? 0 : _search.Evaluations);
        return turn with { Evaluations = Math.Max(0, _counted - before), Ask = _farmed?.TakeUnsent() };
    }

    // The first batches pay for compilation, and any may be interrupted, so an estimate rises only by degrees.
    private static TimeSpan Settle(TimeSpan estimate, TimeSpan measured) =>
        TimeSpan.FromTicks(Math.Min(measured.Ticks, (2 * estimate.Ticks) + 1000));

    private Turn Run(Orders orders)
    {
        _clock.Start();
        var began = _clock.Elapsed;
        var search = _search ??= Begin();
        if (_isOpen)
            search.Close();
        _isOpen = false;
        foreach (var answer in orders.Answers)
        {
            _farmed!.Receive(answer.Outcomes);
            (_evaluationTime, _errors) = (TimeSpan.FromSeconds(answer.SecondsEach ?? 0), answer.Errors);
        }

        for (var now = began; ; )
        {
            // A batch that is out with the workers cannot be saved. Costly outcomes are in the journal, and others are cheap to repeat.
            if (_farmed?.TryTell() == false)
                return new(Report(orders.Halt)) { AwaitsWorkers = true };
            if (now - _trialBegan >= pairing.Time && !search.IsFinished && search.Evaluations > 0)
                search.Stop(StopReason.Time);
            if (search.IsFinished)
            {
                if (Finish(search) is { } last)
                    return new(last);
                search = _search = Begin();
            }

            // Only a job's first trial has a checkpoint, so a later one that takes long is given back to become a first.
            if (orders.Halt || orders.Save)
                return _finished.Count > 0 ? new(Report(ended: true)) : new(Report(orders.Halt), Save(search));
            if (search.IsAtMeeting)
                return new(Report(ended: false))
                {
                    Offer = new()
                    {
                        Job = job,
                        Meeting = search.Meetings + 1,
                        Migrant = ByteString.CopyFrom(search.Migrant()),
                    },
                };
            if (now - began >= settings.TurnTime)
                return new(Report(ended: false));
            if (GoesToWorkers(orders))
            {
                (_farmed ??= new(search)).Ask();
                now = _clock.Elapsed;
                continue;
            }

            if (orders.Groups > 1 && _batchTime >= settings.SharedBatchTime)
            {
                (_blocks, _isOpen) = (search.Open(), true);
                return new(Report(ended: false), OpenBlocks: _blocks);
            }

            var (before, evaluations) = (now, search.Evaluations);
            var steps = Step(search, _batchTime > TimeSpan.Zero && _batchTime < QuickBatchTime ? QuickSteps : 1);
            now = _clock.Elapsed;
            _batchTime = Settle(_batchTime, (now - before) / steps);
            _evaluationTime = new(steps * _batchTime.Ticks / Math.Max(1, search.Evaluations - evaluations));
        }
    }

    private static int Step(Search search, int most)
    {
        var steps = 0;
        do
        {
            search.Step();
        } while (++steps < most && !search.IsFinished && !search.IsAtMeeting);
        return steps;
    }

    // A swarm has one desk, so only a job's first trial can use it.
    private bool GoesToWorkers(Orders orders) =>
        pairing.Problem.IsCostly
        || _farmed is { IsUnderWay: true }
        || (
            orders.MayFarm
            && _evaluationTime >= settings.FarmedEvaluationTime
            && _finished.Count == 0
            && pairing.Problem.Variables.Count <= MostFarmedVariables
        );

    private Search Begin()
    {
        var search = new Search(
            pairing.Problem,
            pairing.Algorithm,
            pairing.Options with
            {
                Trial = job.Trial + _finished.Count,
                Island = job.Island,
            }
        );
        _trialBegan = _clock.Elapsed;
        if (_checkpoint is not null)
        {
            try
            {
                search.Restore(_checkpoint.Search.ToByteArray());
                _counted = search.Evaluations;
                _trialBegan -= TimeSpan.FromSeconds(_checkpoint.Seconds);
            }
            catch (InvalidDataException)
            {
                LostCheckpoint = true;
            }
        }

        _checkpoint = null;
        return search;
    }

    // Until something has worked there is nothing to keep, and the cause may be mended before the next run.
    private Checkpoint? Save(Search search) =>
        search.BestScore.IsFailure || search.SavedBytes > MostCheckpointBytes
            ? null
            : new()
            {
                Search = UnsafeByteOperations.UnsafeWrap(search.Save()),
                Seconds = (_clock.Elapsed - _trialBegan).TotalSeconds,
            };

    /// <summary>Records a trial, and returns the job's last report if no other follows.</summary>
    private SwarmReport? Finish(Search search)
    {
        var (trial, result) = (job.Trial + _finished.Count, search.Result);

        // Trial 1 alone decides, so that whether a study fails does not depend on which trial ends first.
        if (result.Best is null && trial == 1)
        {
            var reasons = string.Join(
                "; ",
                result.Failures.Select(failure =>
                    FormattableString.Invariant($"{failure.Reason} ({failure.Count:N0} times)")
                )
            );
            return Failure(
                FormattableString.Invariant(
                    $"all {result.Evaluations:N0} evaluations of {pairing.ProblemName} failed: {reasons}"
                ) + (_errors.Length > 0 ? $"\nThe program printed:\n{_errors}" : "")
            );
        }

        var record = FinishedTrial.Of(trial, result, pairing.Problem).ToRecord();
        var migrant = pairing.Algorithm.Islands.Count > 1 ? ByteString.CopyFrom(search.Migrant()) : null;
        var bytes = record.CalculateSize() + (migrant?.Length ?? 0);
        if (bytes > settings.MostTrialBytes)
        {
            return Failure(
                FormattableString.Invariant(
                    $"the result of trial {trial} of {pairing.AlgorithmName} on {pairing.ProblemName} takes {bytes / 1e6:N1} MB, "
                )
                    + FormattableString.Invariant(
                        $"past a cluster's limit of {settings.MostTrialBytes / 1e6:N0} MB; keep a smaller front, or run the study on one machine"
                    )
            );
        }

        if (migrant is not null)
        {
            var (violation, cost) = search.BestScore;
            return new()
            {
                Job = job,
                Ended = true,
                Island = new()
                {
                    Key = job.Key,
                    Island = job.Island,
                    Result = record,
                    Violation = violation,
                    Cost = cost,
                    Migrant = migrant,
                },
            };
        }

        _finished.Add(record);
        _bytes += bytes;
        _lastFinished = _clock.Elapsed;
        return _finished.Count == job.Count || _farmed is not null || _bytes > MostReportBytes
            ? Report(ended: true)
            : null;
    }

    private SwarmReport Failure(string error) => new(Report(ended: true)) { Error = error };

    private SwarmReport Report(bool ended)
    {
        if (ended)
            return new()
            {
                Job = job,
                Ended = true,
                Finished = { _finished },
                Seconds = _lastFinished.TotalSeconds,
            };
        var share = Math.Max(_search!.Progress, (_clock.Elapsed - _trialBegan) / pairing.Time ?? 0);
        var report = new SwarmReport
        {
            Job = job,
            Progress = _finished.Count + Math.Min(1, share),
            Evaluations = _search.Evaluations,
        };
        if (_search.BestValue is { } best)
            report.Best = best;
        return report;
    }
}
