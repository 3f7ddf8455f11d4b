using System.Diagnostics;
using Akka.Actor;
using Dunlin.Messages;
using Dunlin.Problems;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>A member's workers, one for each slot that is in use and for each job of a queue. Its <see cref="LeaseHolder"/> decides what they do.</summary>
internal sealed class WorkerPool : ReceiveActor, IWithTimers, IWorkers
{
    public const string Name = "workers";

    private readonly NodeServices _node;
    private readonly LeaseHolder _holder;
    private readonly Stack<IActorRef> _idle = [];
    private readonly Dictionary<long, Worker.Order> _running = [];
    private readonly Dictionary<long, Action> _releases = [];

    public WorkerPool(NodeServices node)
    {
        _node = node;
        _holder = new(node.NodeId, node.Settings.Slots, Stopwatch.GetTimestamp(), this, node.Post);
        Receive<StudyWithdrawn>(Withdraw);
        Receive<Worker.Finished>(Finish);
        Receive<IMessage>(_holder.Receive);
        Receive<Tick>(_ => Pulse());
        Receive<Drain>(drain =>
        {
            _holder.Close(drain.Interrupts);
            Sender.Tell(_holder.HoldsNothing);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    bool IWorkers.MayStart => !_node.FreezeWatch.IsInDoubt;

    void IWorkers.Start(string dispatcher, Lease lease)
    {
        var order = _running[lease.Id] = new(dispatcher, lease);
        _node.Load.Workers = _holder.Running;
        var worker = _idle.TryPop(out var idle) ? idle : Context.ActorOf(Worker.Props(_node));
        worker.Tell(order);
    }

    void IWorkers.Interrupt(long lease, bool isUnwanted) => _running.GetValueOrDefault(lease)?.Interrupt(isUnwanted);

    void IWorkers.Settle(long lease)
    {
        if (_releases.Remove(lease, out var release))
            _ = Blocking.Run(release);
    }

    void IWorkers.Release(string dispatcher)
    {
        foreach (var worker in Context.GetChildren())
            worker.Tell(new Worker.Release(dispatcher));
    }

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, _node.Settings.Pulse);

    protected override void PostStop()
    {
        foreach (var order in _running.Values)
            order.Interrupt(isUnwanted: false);
    }

    // A study whose simulations take hours is in use all that time, and its files must not be fetched again.
    private void Pulse()
    {
        foreach (var study in _running.Values.Select(order => order.Lease.Trial.Study).Distinct())
            _node.Library.NoteUse(study);
        _holder.Tick();
    }

    private void Withdraw(StudyWithdrawn withdrawn)
    {
        _holder.Receive(withdrawn);
        if (withdrawn.Deleted)
            _node.Library.Remove(withdrawn.Study);
    }

    private void Finish(Worker.Finished finished)
    {
        _idle.Push(Sender);
        var lease = finished.Done.Lease.Id;
        if (_running.Remove(lease, out var order))
            order.Dispose();
        if (finished.Release is { } release)
            _releases[lease] = release;
        _holder.Finish(finished.Done);
        _node.Load.Workers = _holder.Running;
    }

    /// <summary>Take no more work. Answered with whether every outcome has been stored, so it is repeated until then.</summary>
    /// <param name="Interrupts">Whether to end the simulations under way, or to let them finish.</param>
    internal sealed record Drain(bool Interrupts);
}
