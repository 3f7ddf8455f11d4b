using Akka.Actor;
using Akka.Hosting;
using Akka.Remote;
using Akka.Remote.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dunlin.Node.Tests;

public sealed class MutualTlsTests : IAsyncLifetime, IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly List<IHost> _hosts = [];

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Task.WhenAll(_hosts.Select(host => host.StopAsync()));

    public void Dispose()
    {
        _hosts.ForEach(host => host.Dispose());
        _folder.Dispose();
    }

    [Fact]
    public async Task Each_end_refuses_a_foreign_certificate_even_if_the_other_would_accept_any()
    {
        var (ours, foreign) = (Issue("ours"), Issue("foreign"));
        var (member, friend, stranger) = (
            await Start(ours, false),
            await Start(ours, false),
            await Start(foreign, true)
        );
        Assert.True(await Reaches(friend, member));
        Assert.False(await Reaches(stranger, member));
        Assert.False(await Reaches(friend, stranger));
    }

    private static async Task<bool> Reaches(ExtendedActorSystem from, ExtendedActorSystem to)
    {
        using var inbox = Inbox.Create(from);
        from.EventStream.Subscribe(inbox.Receiver, typeof(DisassociatedEvent));
        from.EventStream.Subscribe(inbox.Receiver, typeof(AssociationErrorEvent));
        from.ActorSelection(new RootActorPath(to.Provider.DefaultAddress) / "user")
            .Tell(new Identify(1), inbox.Receiver);
        return await inbox.ReceiveAsync(TimeSpan.FromMinutes(2)) is ActorIdentity { Subject: not null };
    }

    private ClusterCertificates Issue(string name)
    {
        using var authority = CertificateAuthority.Create(DateTimeOffset.UtcNow);
        authority.Issue(_folder[name], [], DateTimeOffset.UtcNow);
        return ClusterCertificates.Load(_folder[name]);
    }

    private async Task<ExtendedActorSystem> Start(ClusterCertificates certificates, bool acceptsAny)
    {
        var remote = new RemoteOptions { HostName = "127.0.0.1", Port = 0 };
        certificates.Secure(remote);
        if (acceptsAny)
            remote.Ssl.CustomValidator = (_, _, _, _, _) => true;
        var host = new HostBuilder()
            .ConfigureServices(services =>
                services.AddAkka("test", akka =>
                    akka.AddHocon("akka.loglevel = off", HoconAddMode.Prepend).WithRemoting(remote)
                )
            )
            .Build();
        _hosts.Add(host);
        await host.StartAsync();
        return (ExtendedActorSystem)host.Services.GetRequiredService<ActorSystem>();
    }
}
