using Akka.Actor;
using Akka.Event;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>The cluster's actors on one machine, with no port open.</summary>
internal sealed class LocalNode : IAsyncDisposable
{
    private const string Seat = "local";
    private readonly ServiceProvider _container;
    private readonly CancellationTokenSource _troubled = new();

    private LocalNode(NodeSettings settings, Store store, Action<ILoggingBuilder> logging)
    {
        Services = new(settings);
        Services.Roster.Members = [new(Seat, settings.Slots)];
        _container = new ServiceCollection().AddLogging(logging).AddAkka(NodeConfiguration.SystemName, akka =>
        {
            store.AddTo(akka.WithDunlin(settings, Akka.Event.LogLevel.WarningLevel));
            akka.WithActors((system, _) =>
            {
                foreach (var kind in EntityKind.All)
                    kind.Route(Services, system.ActorOf(Props.Create<EntityParent>(kind, Services), kind.Name));
                system.EventStream.Subscribe<StoreTrouble>(system.ActorOf(Props.Create<TroubleWatch>(this)));
            });
        }).BuildServiceProvider();
    }

    public NodeServices Services { get; }

    /// <summary>The store's first failure. On one machine nobody will mend it meanwhile, so it ends the run.</summary>
    public Exception? Trouble { get; private set; }

    /// <summary>Cancelled when there is <see cref="Trouble"/>.</summary>
    public CancellationToken Troubled => _troubled.Token;

    public static async Task<LocalNode> StartAsync(NodeSettings settings, Store store, Action<ILoggingBuilder>? logging = null)
    {
        var node = new LocalNode(settings, store, logging ?? (_ => { }));
        foreach (var service in node._container.GetServices<IHostedService>())
            await service.StartAsync(CancellationToken.None);
        return node;
    }

    public async ValueTask DisposeAsync()
    {
        await _container.GetRequiredService<ActorSystem>().Terminate();
        await _container.DisposeAsync();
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
