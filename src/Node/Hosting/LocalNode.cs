using Akka.Actor;
using Akka.Event;
using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>The cluster's actors on one machine, with no port open.</summary>
internal sealed class LocalNode : IAsyncDisposable
{
    private readonly ActorHost _host;
    private readonly IActorRef _pool;
    private readonly CancellationTokenSource _troubled = new();

    private LocalNode(NodeSettings settings, Store store, ActorHost host)
    {
        _host = host;
        Services = new(settings)
        {
            Log = host.Log,
            System = host.System,
            Store = store,
        };
        Services.Roster.Members = [new(Services.NodeId, settings.Slots) { Address = "this machine" }];
        foreach (var kind in EntityKind.All)
            kind.Route(Services, host.System.ActorOf(Props.Create<EntityParent>(kind, Services), kind.Name));
        _pool = host.System.ActorOf(Props.Create<WorkerPool>(Services), WorkerPool.Name);
        host.System.EventStream.Subscribe<StoreTrouble>(host.System.ActorOf(Props.Create<TroubleWatch>(this)));
    }

    public NodeServices Services { get; }

    /// <summary>The store's first failure. On one machine nobody will mend it meanwhile, so it ends the run.</summary>
    public Exception? Trouble { get; private set; }

    /// <summary>Cancelled when there is <see cref="Trouble"/>.</summary>
    public CancellationToken Troubled => _troubled.Token;

    public static async Task<LocalNode> StartAsync(
        NodeSettings settings,
        Store store,
        Action<ILoggingBuilder>? logging = null
    ) =>
        new(
            settings,
            store,
            await ActorHost.StartAsync(logging ?? (_ => { }), akka => store.AddTo(akka.WithDunlin(settings)))
        );

    /// <summary>Has the workers take no more work, and says whether all that they have finished is stored.</summary>
    /// <param name="interrupts">Whether to end the simulations under way, or to let them finish.</param>
    public Task<bool> DrainAsync(bool interrupts) => _pool.Ask<bool>(new WorkerPool.Drain(interrupts), Troubled);

    public async ValueTask DisposeAsync()
    {
        await _host.DisposeAsync();
        _troubled.Dispose();
    }

    private sealed class TroubleWatch(LocalNode node) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            node.Trouble ??= ((StoreTrouble)message).Cause;
            _ = node._troubled.CancelAsync();
        }
    }
}
