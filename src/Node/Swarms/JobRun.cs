using System.Diagnostics;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>
/// The trials of a job, run one after the other in short turns. It is lent to one particle group at a time, or, while a
/// batch is open, to several that advance separate blocks.
/// </summary>
internal sealed class JobRun(Job job, Pairing pairing, Checkpoint? checkpoint, NodeSettings settings)
{
    // Beyond this a point costs more to send than most models take to evaluate it.
    private const int MostVariablesForWorkers = 1000;

    // Neither database holds a value of more than a gigabyte.
    private const int MostCheckpointBytes = 950_000_000;

    private readonly JobResults _results = new(job, pairing, settings);
    private readonly BatchTiming _timing = new();
    private readonly Stopwatch _clock = new();
    private Checkpoint? _checkpoint = checkpoint;
    private Search? _search;
    private ProposalWindow? _window;
    private TimeSpan _now;
    private TimeSpan _trialBegan;
    private long _countedEvaluations;
    private int _sharedBlocks;

    /// <summary>Whether the stored checkpoint was damaged, so that the trial began again.</summary>
    public bool LostCheckpoint { get; private set; }

    /// <summary>How many meetings the island has been to.</summary>
    public long Meetings => Search.Meetings;

    public ulong NoiseKey => Search.NoiseKey;

    private Search Search => _search ??= BeginTrial();

    private TimeSpan TrialTime => _now - _trialBegan;

    public void Meet(Migration migration) => Search.Meet(migration.Migrant.Span, migration.Over);

    /// <summary>Moves and evaluates some blocks of the batch that the last turn left open.</summary>
    public void Advance(int fromBlock, int toBlock)
    {
        var began = Stopwatch.GetTimestamp();
        Search.Advance(fromBlock, toBlock);
        if (fromBlock == 0)
            _timing.MeasureBlock(Stopwatch.GetElapsedTime(began) / toBlock, _sharedBlocks);
    }

    public Turn Take(Orders orders)
    {
        _clock.Start();
        _now = _clock.Elapsed;
        _search ??= BeginTrial();
        CloseSharedBatch();
        TakeOutcomes(orders);
        var turn = RunUntilInterrupted(orders);
        return turn with { Evaluations = CountNewEvaluations(), Proposals = _window?.TakeUnsent() ?? [] };
    }

    // Each step either lets the next one run, or gives the reason why the turn ends.
    private Turn RunUntilInterrupted(Orders orders)
    {
        var turnEnds = _now + settings.TurnTime;
        while (true)
        {
            var turn = TellOrAwaitOutcomes(orders)
                ?? AwaitSuccessIfProvisional(orders)
                ?? EndTrialIfDone(orders)
                ?? SaveIfOrdered(orders)
                ?? OfferMigrantIfAtMeeting()
                ?? YieldSlotAfter(turnEnds)
                ?? RunBatch(orders);
            if (turn is not null)
                return turn;
        }
    }

    private void CloseSharedBatch()
    {
        if (_sharedBlocks > 0)
            Search.Close();
        _sharedBlocks = 0;
    }

    private void TakeOutcomes(Orders orders)
    {
        if (orders.Outcomes.Count == 0)
            return;
        _window!.Receive(orders.Outcomes);
        _timing.Evaluation = TimeSpan.FromSeconds(orders.SecondsEach);
    }

    // A batch that is out with the workers cannot be saved. Costly outcomes are stored, and others are cheap to repeat.
    private Turn? TellOrAwaitOutcomes(Orders orders)
    {
        if (_window is { CanTell: false })
            return new(Report(orders)) { AwaitedOutcomes = _window.Awaited };
        _window?.Tell();
        return null;
    }

    // Failures that may be an outage must not decide a result, a meeting or the end of the budget.
    private Turn? AwaitSuccessIfProvisional(Orders orders)
    {
        if (!orders.IsProvisional)
            return null;
        if (!Search.IsFinished && !Search.IsAtMeeting && !IsOutOfTime() && !Search.HasLostPatience)
            return null;
        var report = Report(orders);
        report.AllFailed = _results.AllFailed(Search.Result, orders.LastWords);
        return new(report) { AwaitedOutcomes = int.MaxValue };
    }

    private bool IsOutOfTime() => TrialTime >= pairing.Time && Search.Evaluations > 0;

    private Turn? EndTrialIfDone(Orders orders)
    {
        if (!Search.IsFinished && IsOutOfTime())
            StopForTime();
        while (Search.IsFinished)
        {
            _now = _clock.Elapsed;
            if (_results.Finish(Search, _now, orders.LastWords) is { } last)
                return new(last);

            // A swarm is one trial to its dispatcher, so the job's other trials are given back.
            if (_window is not null)
                return new(_results.Ended());
            _search = BeginTrial();
        }

        return null;
    }

    private void StopForTime()
    {
        _window?.Drain();
        if (!Search.IsFinished)
            Search.Stop(StopReason.Time);
    }

    private Turn? SaveIfOrdered(Orders orders)
    {
        if (!orders.Halt && !orders.Save)
            return null;

        // Only a job's first trial has a checkpoint, so a later one that takes long is given back to become a first.
        if (_results.Count > 0)
            return new(_results.Ended());
        return new(Report(orders)) { Checkpoint = orders.IsProvisional ? null : Save() };
    }

    private Turn? OfferMigrantIfAtMeeting()
    {
        if (!Search.IsAtMeeting)
            return null;
        var offer = new IslandOffer
        {
            Job = job,
            Meeting = Search.Meetings + 1,
            Migrant = ByteString.CopyFrom(Search.Migrant()),
        };
        return new(Running()) { Offer = offer };
    }

    private Turn? YieldSlotAfter(TimeSpan turnEnds) => _now >= turnEnds ? new(Running()) : null;

    private Turn? RunBatch(Orders orders)
    {
        if (GoesToWorkers(orders))
        {
            (_window ??= new(Search)).Propose();
            _now = _clock.Elapsed;
            return null;
        }

        if (orders.Groups > 1 && _timing.Batch >= settings.SharedBatchTime)
        {
            _sharedBlocks = Search.Open();
            return new(Running()) { OpenBlocks = _sharedBlocks };
        }

        StepInPlace(Search);
        return null;
    }

    private bool GoesToWorkers(Orders orders) =>
        pairing.Problem.IsCostly || _window is { IsUnderWay: true } || (orders.MayUseWorkers && IsWorthSending());

    private bool IsWorthSending() =>
        _timing.Evaluation >= settings.FarmedEvaluationTime
        && _results.Count == 0
        && pairing.Problem.Variables.Count <= MostVariablesForWorkers;

    private void StepInPlace(Search search)
    {
        var began = _now;
        var evaluationsBefore = search.Evaluations;
        var most = _timing.StepsAtOnce;
        var steps = 0;
        do
        {
            search.Step();
        } while (++steps < most && !search.IsFinished && !search.IsAtMeeting);
        _now = _clock.Elapsed;
        _timing.MeasureSteps(_now - began, steps, search.Evaluations - evaluationsBefore);
    }

    private Search BeginTrial()
    {
        var options = pairing.Options with { Trial = _results.Trial, Island = job.Island };
        var search = new Search(pairing.Problem, pairing.Algorithm, options);
        _trialBegan = _now;
        if (_checkpoint is not null)
            Restore(search, _checkpoint);
        _checkpoint = null;
        return search;
    }

    private void Restore(Search search, Checkpoint saved)
    {
        try
        {
            search.Restore(saved.Search.ToByteArray());
            _countedEvaluations = search.Evaluations;
            _trialBegan -= TimeSpan.FromSeconds(saved.Seconds);
        }
        catch (InvalidDataException)
        {
            LostCheckpoint = true;
        }
    }

    // Until something has worked there is nothing to keep, and the cause may be mended before the next run.
    private Checkpoint? Save() =>
        Search.BestScore.IsFailure || Search.SavedBytes > MostCheckpointBytes
            ? null
            : new() { Search = UnsafeByteOperations.UnsafeWrap(Search.Save()), Seconds = TrialTime.TotalSeconds };

    private long CountNewEvaluations()
    {
        var before = _countedEvaluations;
        _countedEvaluations = _results.Evaluations + (Search.IsFinished ? 0 : Search.Evaluations);
        return Math.Max(0, _countedEvaluations - before);
    }

    private SwarmReport Running() => _results.Running(Search, TrialTime, isSaving: false);

    private SwarmReport Report(Orders orders) =>
        orders.Halt ? _results.Halted(Search) : _results.Running(Search, TrialTime, orders.Save);
}
