using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

// The part that takes in what the worker pools have done.
internal sealed partial class DispatcherState
{
    private void Settle(LeaseDone done)
    {
        _neededAt = _pulses.Now;

        // The pool hands it in again after its roll call, from which this life learns whether its failures are news.
        if (!_machines.TryGetValue(done.NodeId, out var machine) || !machine.HasAnsweredRollCall)
            return;
        var lease = machine.Leases.GetValueOrDefault(done.Lease.Id);
        foreach (var (index, attempt) in done.Attempts.Index())
        {
            if (!done.Lease.IsProbe)
                TakeAttempt(machine, lease, done.Lease.Trial, done.Lease.Keys[index], attempt);
            else if (lease is not null)
                TakeProbe(machine, lease, attempt);
        }

        if (lease is not null)
        {
            Reclaim(machine, lease);
            if (done.Refusal.Length > 0)
                Refuse(machine, lease, done.Refusal);
        }

        if (
            done.Programs is not null
            && done.Attempts.Any(attempt => !attempt.Evaluation.HasFailure)
            && _checkedPrograms.Add(done.Programs)
        )
            _nextBatch.Programs.Add(done.Programs);
        _nextBatch.Settled.Add((done.NodeId, done.Lease.Id));
    }

    // Of a lease that has ended already, a success is still worth storing, but a failure has been counted or is void.
    private void TakeAttempt(Machine machine, OpenLease? lease, TrialName trial, ByteString key, Attempt attempt)
    {
        if (IsForModel || !attempt.Evaluation.HasFailure)
        {
            TakeOutcome(machine, lease, trial, _backlog.Open(key), attempt);
            return;
        }

        if (
            lease is null
            || _backlog.Find(key) is not { Stage: PointStage.Leased } point
            || point.LeaseId != lease.Held.Id
        )
            return;
        if (attempt.IsDeferred)
        {
            _notices.Deferred(machine, attempt.Evaluation);
            _backlog.Defer(point);
            machine.Health.Defer(_pulses.Now, rests: HasReadyPeer(machine));
        }
        else
        {
            _triage.Fail(point, new(machine, lease, attempt));
            if (ProbeSource is null)
                KeepWhatWasFound(trial, key, attempt.Evaluation);
        }
    }

    // Where nothing has worked, an output may only be misspelt. The mended study can then use the others.
    private void KeepWhatWasFound(TrialName trial, ByteString key, Evaluation failure)
    {
        if (!trial.SharesOutcomes || failure.WithoutAbsentOutputs() is not { } found)
            return;
        var owner = new TrialName(trial) { Key = $"{trial.Key}-in-part" };
        _nextBatch.Parts.Add(new(owner, owner.Id(), key, found, IsReused: false));
    }

    private void TakeOutcome(Machine machine, OpenLease? lease, TrialName trial, OpenPoint point, Attempt attempt)
    {
        var seconds = Math.Max(1e-7, attempt.Evaluation.Seconds);
        _secondsEach = (0.9 * (_secondsEach ?? seconds)) + (0.1 * seconds);
        if (point.Stage == PointStage.Failed)
            _triage.Release(point);
        var isLeasedAgain = point.Stage == PointStage.Leased && point.LeaseId != lease?.Held.Id;
        if (point.Stage != PointStage.Storing)
            Store(point, trial, attempt.Evaluation);

        // The outcome was thought lost, and its second simulation need not run to the end.
        if (isLeasedAgain)
            Revoke(second => second.Id == point.LeaseId);
        if (IsForModel)
            return;
        _knownGood.Add(trial, attempt.Evaluation);
        if (lease is not null)
            _triage.Succeed(machine, lease, attempt, point);
    }

    private void TakeProbe(Machine machine, OpenLease lease, Attempt attempt)
    {
        // After the timeout has been lowered, a point that was slow may only show that the program runs until it is stopped.
        var wasTooSlow =
            attempt.Evaluation.Timeout > 0
            && lease.Running.Any(known => !KnownGoodPoints.Fits(known, attempt.Evaluation.Timeout));

        // After an edit, the study may refuse what a point has always given. The machine works if it gives that again.
        var isAsBefore = lease.Running.Any(attempt.Evaluation.HasShapeOf);
        if (attempt.IsDeferred)
            DeferProbe(machine);
        else if (attempt.Evaluation.HasFailure && !wasTooSlow && !isAsBefore)
            _triage.FailProbe(machine, lease, attempt.Evaluation);
        else
            _triage.Succeed(machine, lease, attempt, point: null);
    }

    private void DeferProbe(Machine machine)
    {
        machine.Health.Defer(_pulses.Now, rests: true);
        if (HasReadyPeer(machine))
            _triage.Void(machine);
    }

    /// <summary>Whether another machine could do the work that this one puts off.</summary>
    private bool HasReadyPeer(Machine machine) =>
        Able.Any(other =>
            other != machine && other is { Member.Status: Member.Up, Health: { Deferrals: 0, Fault: null } }
        );

    private void Refuse(Machine machine, OpenLease lease, string reason)
    {
        _triage.Void(machine);
        _triage.SetAside(machine, lease, new(reason, IsRefusal: true));
    }
}
