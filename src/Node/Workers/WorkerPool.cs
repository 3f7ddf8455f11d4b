using System.Diagnostics;
using Akka.Actor;
using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>A member's workers, one for each slot that is in use. Its <see cref="LeaseHolder"/> decides what they do.</summary>
internal sealed class WorkerPool : ReceiveActor, IWithTimers, IWorkers
{
    public const string Name = "workers";

    private readonly NodeServices _node;
    private readonly LeaseHolder _holder;
    private readonly Stack<IActorRef> _idle = [];
    private readonly Dictionary<long, CancellationTokenSource> _interruptions = [];

    public WorkerPool(NodeServices node)
    {
        _node = node;
        _holder = new(node.NodeId, node.Settings.Slots, Stopwatch.GetTimestamp(), this, node.Post);
        Receive<StudyWithdrawn>(Withdraw);
        Receive<Worker.Finished>(Finish);
        Receive<IMessage>(_holder.Receive);
        Receive<Tick>(_ => _holder.Tick());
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
        var interruption = _interruptions[lease.Id] = new();
        _node.Load.Workers = _interruptions.Count;
        var worker = _idle.TryPop(out var idle) ? idle : Context.ActorOf(Worker.Props(_node));
        worker.Tell(new Worker.Order(dispatcher, lease, interruption.Token));
    }

    void IWorkers.Interrupt(long lease) => _interruptions.GetValueOrDefault(lease)?.Cancel();

    void IWorkers.Release(string dispatcher)
    {
        foreach (var worker in Context.GetChildren())
            worker.Tell(new Worker.Release(dispatcher));
    }

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, _node.Settings.Pulse);

    protected override void PostStop()
    {
        foreach (var interruption in _interruptions.Values)
            interruption.Cancel();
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
        if (_interruptions.Remove(finished.Done.Lease.Id, out var interruption))
            interruption.Dispose();
        _node.Load.Workers = _interruptions.Count;
        _holder.Finish(finished.Done);
    }

    /// <summary>Take no more work. Answered with whether every outcome has been stored, so it is repeated until then.</summary>
    /// <param name="Interrupts">Whether to end the simulations under way, or to let them finish.</param>
    internal sealed record Drain(bool Interrupts);
}
