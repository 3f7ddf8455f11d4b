using Akka.Actor;
using Akka.Persistence;

namespace Dunlin.Node;

/// <summary>Published on the event stream when the store has refused a read or a write.</summary>
internal sealed record StoreTrouble(Exception Cause);

/// <summary>
/// A persistent entity that prunes whatever a snapshot replaces. When the store fails it, it stops, and the next
/// message brings it back from what was stored.
/// </summary>
internal abstract class StoredActor : ReceivePersistentActor, IWithTimers
{
    protected StoredActor(string persistenceId, NodeServices node)
    {
        (PersistenceId, Node) = (persistenceId, node);
        Command<SaveSnapshotSuccess>(saved =>
        {
            if (saved.Metadata.SequenceNr > 0)
            {
                DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1));
                DeleteMessages(saved.Metadata.SequenceNr);
            }

            OnSnapshotSettled(isStored: true);
        });
        Command<SaveSnapshotFailure>(failure =>
        {
            Report(failure.Cause);
            OnSnapshotSettled(isStored: false);
        });

        Command<HandOver>(_ => OnHandOver());

        // What could not be pruned does no harm, and goes with the next snapshot.
        Command<DeleteSnapshotsSuccess>(_ => { });
        Command<DeleteSnapshotsFailure>(_ => { });
        Command<DeleteMessagesSuccess>(_ => { });
        Command<DeleteMessagesFailure>(_ => { });
    }

    public override string PersistenceId { get; }

    public ITimerScheduler Timers { get; set; } = null!;

    protected NodeServices Node { get; }

    /// <summary>Called once a snapshot has been stored, or has failed to be.</summary>
    protected virtual void OnSnapshotSettled(bool isStored) { }

    /// <summary>Called before it stops because its records cannot be decoded.</summary>
    protected virtual void OnDamage(Exception cause) => Node.Damage.Add(PersistenceId, cause);

    protected virtual void OnHandOver() => Context.Stop(Self);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Report(cause);

    // Going on would leave a gap in the sequence numbers, and an event that was never acknowledged in the state.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        Report(cause);
        Context.Stop(Self);
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null)
    {
        Report(reason);
        if (Store.IsDamage(reason))
            OnDamage(reason);
    }

    private void Report(Exception cause)
    {
        Node.Log.StoreFailed(PersistenceId, cause.GetBaseException().Message);
        Context.System.EventStream.Publish(new StoreTrouble(cause));
    }
}
