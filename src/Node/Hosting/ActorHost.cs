using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>
/// One life of an actor system, in a container of its own. It is not the process's host, because a member that was
/// downed starts a new life while its HTTP server and its signals stay as they are.
/// </summary>
internal sealed class ActorHost : IAsyncDisposable
{
    private readonly ServiceProvider _container;

    private ActorHost(ServiceProvider container) => _container = container;

    public ActorSystem System => _container.GetRequiredService<ActorSystem>();

    /// <summary>Dunlin's own log, apart from Akka's.</summary>
    public ILogger Log => _container.GetRequiredService<ILoggerFactory>().CreateLogger("Dunlin");

    public static async Task<ActorHost> StartAsync(
        Action<ILoggingBuilder> logging,
        Action<AkkaConfigurationBuilder> configure
    )
    {
        var host = new ActorHost(
            new ServiceCollection()
                .AddLogging(logging)
                .AddSingleton<IHostApplicationLifetime, ApplicationLifetime>()
                .AddAkka(NodeConfiguration.SystemName, configure)
                .BuildServiceProvider()
        );
        foreach (var service in host._container.GetServices<IHostedService>())
            await service.StartAsync(CancellationToken.None);
        return host;
    }

    public async ValueTask DisposeAsync()
    {
        await System.Terminate();
        await _container.DisposeAsync();
    }
}
