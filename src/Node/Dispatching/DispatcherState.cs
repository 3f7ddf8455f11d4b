using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>
/// All that one life of a dispatcher knows and decides. It answers trials from the store, or has the point simulated, and
/// stores each outcome before anyone is told. None of it needs to outlive a crash: trials and pools say again what they
/// await and hold. This part faces the trials and the store, and the others the worker pools.
/// </summary>
internal sealed partial class DispatcherState
{
    private const string ModelPrefix = "model-";
    private const double QuickSeconds = 0.001;
    private const int TrialSilence = 10 * Pulses.Second;

    private readonly string _id;
    private readonly Roster _roster;
    private readonly IPost _post;
    private readonly Pulses _pulses = new();
    private readonly Dictionary<ulong, Subscription> _subscriptions = [];
    private readonly KnownGoodPoints _knownGood = new();
    private readonly Backlog _backlog;
    private readonly NoticeBoard _notices;
    private readonly FailureTriage _triage;
    private StoreBatch _nextBatch;
    private StoreBatch? _batchUnderWay;
    private long _neededAt;

    /// <param name="id">A simulator's id, or <see cref="IdOfModel"/>.</param>
    /// <param name="life">Tells this life from every other.</param>
    /// <param name="roster">The members.</param>
    /// <param name="post">Sends its messages.</param>
    public DispatcherState(string id, ulong life, Roster roster, IPost post)
    {
        _id = id;
        _life = life;
        _roster = roster;
        _post = post;
        _backlog = new(_pulses);
        _notices = new(post, _pulses);
        _triage = new(_backlog, _notices, _pulses, Blame);
        _nextBatch = new(id);
    }

    /// <summary>Whether it serves a built-in model, whose outcomes are cheap to repeat and the same on every machine.</summary>
    public bool IsForModel => _id.StartsWith(ModelPrefix, StringComparison.Ordinal);

    /// <summary>The pulses since a trial or a lease last needed it.</summary>
    public long IdlePulses => _pulses.Since(_neededAt);

    /// <summary>A trial for which a point is known to work, under whose name a probe can run.</summary>
    private Subscription? ProbeSource =>
        _subscriptions.Values.FirstOrDefault(subscription => _knownGood.HasAny(subscription.Trial));

    private IEnumerable<string> Studies => _subscriptions.Values.Select(subscription => subscription.Trial.Study);

    public static string IdOfModel(string key) => ModelPrefix + key;

    /// <summary>Takes a message. <see cref="Flush"/> then sends what follows from it.</summary>
    public void Receive(IMessage message)
    {
        FollowRoster();
        switch (message)
        {
            case RequestEvaluations request:
                Open(request);
                break;
            case TrialHeartbeat heartbeat:
                Renew(heartbeat.Subscriber).Reconcile(heartbeat.Awaited);
                break;
            case Unsubscribe leaving:
                Leave(leaving);
                break;
            case LeasesHeld held:
                Reconcile(held);
                break;
            case PullWork pull:
                Give(pull);
                break;
            case LeaseDone done:
                Settle(done);
                break;
            case WithdrawLeases withdrawal:
                Withdraw(withdrawal.Study);
                break;
        }
    }

    public void Tick()
    {
        FollowRoster();
        if (_subscriptions.Count > 0 || _batchUnderWay is not null || HasLeases)
            _neededAt = _pulses.Now;
        foreach (var silent in _subscriptions.Values.Where(each => _pulses.Since(each.HeardAt) > TrialSilence).ToList())
            End(silent);
        _backlog.RequeueDeferred();
        _triage.Review();
        if (_pulses.IsWholeSecond)
        {
            SendHeartbeats();
            _notices.SendRecent(Studies);
        }

        _pulses.Advance();
    }

    /// <summary>Sends what is due. Returns the batch that the caller must now run and then <see cref="Complete"/>, if any.</summary>
    public StoreBatch? Flush()
    {
        if (ProbeSource is null)
            AnswerProvisionally();
        FailIfNoMachineIsLeft();

        // The notices go first, as a trial's answer may end its study.
        _notices.SendNews(Studies);
        SendAnswers();
        CallPools();
        if (_batchUnderWay is not null || _nextBatch.IsEmpty || IsWorthWaitingForMore())
            return null;
        _batchUnderWay = _nextBatch;
        _nextBatch = new(_id);
        return _batchUnderWay;
    }

    public void Complete(StoreAnswers answers)
    {
        var batch = _batchUnderWay!;
        _batchUnderWay = null;
        foreach (var row in batch.Outcomes)
            Close(row);
        foreach (var (trial, recalled) in batch.Recalls.Zip(answers.Recalled))
            recalled.ForEach(evaluation => Learn(trial, evaluation));
        foreach (var (request, found) in batch.LookUps.Zip(answers.Found))
            AnswerOrQueue(request, found);
        foreach (var warning in answers.Warnings)
            _notices.PostOnce(warning);

        // A run that is stopping takes a pool with nothing unsettled as a sign that the trials have had their answers.
        SendAnswers();
        foreach (var (nodeId, lease) in batch.Settled)
            _post.SendToPool(nodeId, new LeaseSettled { Dispatcher = _id, Lease = lease });
    }

    /// <summary>Ends the trials of a batch that met a damaged row. Its outcomes were stored before that, and are kept.</summary>
    public void CompleteDamaged(string error)
    {
        var batch = _batchUnderWay!;
        var affected = batch.LookUps.Select(request => request.Subscription).ToList();
        affected.AddRange(_subscriptions.Values.Where(subscription => batch.Recalls.Contains(subscription.Trial)));
        foreach (var subscription in affected.Distinct())
            subscription.Fail(error, isOutage: false);
        batch.LookUps.Clear();
        Complete(batch.NothingFound());
    }

    private void SendAnswers()
    {
        var hasWorked = ProbeSource is not null;
        foreach (var subscription in _subscriptions.Values)
            subscription.Send(_post, hasWorked, _secondsEach ?? 0);
    }

    // A write costs as much as many quick evaluations, so it waits for the rest of their batch, though not past this pulse.
    private bool IsWorthWaitingForMore() =>
        _secondsEach < QuickSeconds
        && _backlog.Queued + _nextBatch.LookUps.Count == 0
        && _machines.Values.Any(machine => machine.Leases.Values.Any(lease => lease.GivenInPulse == _pulses.Now));

    private Subscription Renew(Subscriber subscriber)
    {
        if (!_subscriptions.TryGetValue(subscriber.Id, out var subscription))
        {
            BeginRun();
            _subscriptions[subscriber.Id] = subscription = new(subscriber);
            _needsPrograms = subscriber.NeedsPrograms;
            _notices.Greet(subscriber.Trial.Study);
            _checkedPrograms.Clear();
            if (!IsForModel && !_knownGood.HasAny(subscriber.Trial))
                _nextBatch.Recalls.Add(subscriber.Trial);
        }

        subscription.HeardAt = _neededAt = _pulses.Now;
        return subscription;
    }

    // A trial that comes after an outage has stopped everything comes because the user has mended something.
    private void BeginRun()
    {
        if (Faults() is null)
            return;
        foreach (var machine in _machines.Values)
            machine.Health.ClearFault();
        _notices.Reset();
    }

    private void Open(RequestEvaluations request)
    {
        var subscription = Renew(request.Subscriber);
        _lastRequested = request.Evaluations.Count;
        foreach (var evaluation in request.Evaluations.Where(evaluation => subscription.Open(evaluation.Number)))
            _nextBatch.LookUps.Add(new(subscription, evaluation, subscription.Trial.KeyOf(evaluation)));
    }

    private void AnswerOrQueue(Request request, Evaluation? found)
    {
        if (request.Subscription.HasEnded)
            return;
        if (found is null)
        {
            _backlog.Open(request.Key).Requests.Add(request);
            return;
        }

        Learn(request.Subscription.Trial, found);
        request.Subscription.Answer(request.Evaluation.Number, found);
    }

    private void Learn(TrialName trial, Evaluation stored)
    {
        if (!stored.HasFailure)
            _knownGood.Add(trial, stored);
        else if (!stored.HasVoidInRun)
            _triage.Symptoms.Reproduce(Symptoms.Of(stored));
    }

    private void Blame(OpenPoint point) =>
        Store(point, point.Failure!.Lease.Held.Trial, point.Failure.Attempt.Evaluation);

    private void Store(OpenPoint point, TrialName trial, Evaluation outcome)
    {
        _backlog.Move(point, PointStage.Storing);
        _nextBatch.Outcomes.Add(new(trial, IdOf(trial), point.Key, outcome, IsReused: false));
    }

    // Hashing a name for every row would cost as much as storing the row.
    private long IdOf(TrialName trial) =>
        _nextBatch.Outcomes is [.., var last] && ReferenceEquals(last.Trial, trial) ? last.TrialId : trial.Id();

    private void Close(NewRow stored)
    {
        if (_backlog.Find(stored.Key) is not { Stage: PointStage.Storing } point)
            return;
        _backlog.Move(point, PointStage.Closed);

        // Every other trial needs a row of its own, and may not be able to use a timeout.
        foreach (var request in point.Requests)
        {
            if (IsForModel || request.Subscription.TrialId == stored.TrialId)
                request.Subscription.Answer(request.Evaluation.Number, stored.Evaluation);
            else
                _nextBatch.LookUps.Add(request);
        }
    }

    private void Leave(Unsubscribe leaving)
    {
        if (_subscriptions.TryGetValue(leaving.Subscriber.Id, out var subscription))
            End(subscription);
        if (leaving.Abandon)
            Revoke(lease => lease.Trial.Equals(leaving.Subscriber.Trial));
    }

    private void Withdraw(string study)
    {
        foreach (var subscription in _subscriptions.Values.Where(each => each.Trial.Study == study).ToList())
            End(subscription);
        Revoke(lease => lease.Trial.Study == study);
    }

    private void End(Subscription subscription)
    {
        subscription.HasEnded = true;
        _subscriptions.Remove(subscription.Subscriber.Id);
        _backlog.Drop(subscription);
        if (!_knownGood.IsEmpty)
            return;

        // Where nothing has ever worked, the cause may be mended before the next run.
        foreach (var point in FailedPoints().Where(point => !point.IsAwaited).ToList())
            _triage.Void(point);
    }

    private IEnumerable<OpenPoint> FailedPoints() => _backlog.Points.Where(point => point.Stage == PointStage.Failed);

    // With no point that is known to work there can be no probe, and only a trial that goes on can find one.
    private void AnswerProvisionally()
    {
        if (_backlog.Queued > 0 || HasLeases || Able.Any(IsUntested))
            return;
        foreach (var point in FailedPoints())
        {
            foreach (var request in point.Requests)
                request.Subscription.AnswerProvisionally(request.Evaluation.Number, point.Failure!.Attempt.Evaluation);
        }
    }

    private void FailIfNoMachineIsLeft()
    {
        if (Faults() is not { } faults)
            return;
        var outage = faults.Find(fault => !fault.IsRefusal);
        var error = outage is null
            ? faults[0].Cause
            : $"the simulator now fails even at points where it has worked: {outage.Cause}";

        // A program that has started before, and now cannot, is an outage too.
        var isOutage = outage is not null || !_knownGood.IsEmpty;
        var waiting = _backlog.Points.SelectMany(point => point.Requests).Select(request => request.Subscription);
        foreach (var subscription in waiting)
            subscription.Fail(error, isOutage);
    }
}
