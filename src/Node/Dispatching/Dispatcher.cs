using Akka.Actor;
using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>The entity of one simulator, which every trial and study of that simulator asks for its evaluations.</summary>
internal sealed class Dispatcher : ReceiveActor, IWithTimers
{
    private const int IdleLife = 2 * Pulses.Minute;

    private readonly string _id;
    private readonly NodeServices _node;
    private readonly DispatcherState _state;
    private IActorRef? _storeRunner;
    private IActorRef? _folderKeeper;

    public Dispatcher(string id, NodeServices node)
    {
        _id = id;
        _node = node;
        _state = new(id, (ulong)Random.Shared.NextInt64(), node.Roster, node.Post)
        {
            StoreName = node.Store?.ShortName ?? "",
        };
        Receive<GetRunning>(request => Sender.Tell(_state.Running(request.Study)));
        Receive<PutFolderChunk>(put => (_folderKeeper ??= Context.ActorOf(FolderKeeper.Props(node))).Forward(put));
        Receive<IMessage>(message => Then(() => _state.Receive(message)));
        Receive<Tick>(_ => Then(Pulse));
        Receive<StoreAnswers>(answers => Then(() => _state.Complete(answers)));
        Receive<BatchFailed>(Recover);
        Receive<StoreBatch>(Run);
        Receive<HandOver>(_ => Context.Stop(Self));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        // The first pulse calls the roll, which must not wait for the timer.
        Self.Tell(Tick.Instance);
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, _node.Settings.Pulse);
    }

    private void Pulse()
    {
        _state.Tick();
        if (_state.IdlePulses > IdleLife)
            Context.Stop(Self);
    }

    private void Then(Action change)
    {
        change();
        if (_state.Flush() is { } batch)
            Run(batch);
    }

    private void Run(StoreBatch batch)
    {
        if (_state.IsForModel)
        {
            Then(() => _state.Complete(batch.NothingFound()));
            return;
        }

        _storeRunner ??= Context.ActorOf(StoreRunner.Props(_node.Store!.Evaluations));
        _storeRunner.Tell(batch);
    }

    // The pools keep their outcomes until they are stored, so a store that is away only delays them.
    private void Recover(BatchFailed failed)
    {
        _node.Log.StoreFailed($"the evaluations of simulator {_id}", failed.Cause.GetBaseException().Message);
        Context.System.EventStream.Publish(new StoreTrouble(failed.Cause));
        if (Store.IsDamage(failed.Cause))
            Then(() => _state.CompleteDamaged(DamageNotes.Describe(StoredIds.Simulator(_id), failed.Cause)));
        else
            Timers.StartSingleTimer(nameof(StoreBatch), failed.Batch, 4 * _node.Settings.Pulse);
    }

    private sealed record BatchFailed(StoreBatch Batch, Exception Cause);

    /// <summary>Runs batches on a thread of its own, as they block.</summary>
    private sealed class StoreRunner(EvaluationStore store) : UntypedActor
    {
        public static Props Props(EvaluationStore store) =>
            EntityKind.Entity(() => new StoreRunner(store)).WithDispatcher(NodeConfiguration.StoreDispatcher);

        protected override void OnReceive(object message)
        {
            var batch = (StoreBatch)message;
            try
            {
                Sender.Tell(batch.Run(store));
            }
            catch (Exception error)
            {
                Sender.Tell(new BatchFailed(batch, error));
            }
        }
    }
}
