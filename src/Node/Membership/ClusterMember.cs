using System.Data.Common;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Dunlin.Problems;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Dunlin.Node;

/// <summary>A process's place in a cluster. Akka never readmits a member that was downed, so it then starts a new life.</summary>
internal sealed class ClusterMember
{
    private const int StoreRetries = 60;
    private static readonly TimeSpan AfterFailedHandshake = TimeSpan.FromSeconds(10);
    private readonly Action<ILoggingBuilder> _logging;
    private volatile NodeServices? _services;

    public ClusterMember(MemberOptions options, Action<ILoggingBuilder> logging)
    {
        options.Check();
        (Options, _logging) = (options, logging);
    }

    public MemberOptions Options { get; }

    /// <summary>Null whenever the process is not a working member.</summary>
    public NodeServices? Services => _services;

    /// <summary>Stays a member until it is told to stop, and then hands its work over.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var logs = LoggerFactory.Create(_logging);
        using var metrics = new NodeMetrics(() => Services);
        var log = logs.CreateLogger("Dunlin");
        try
        {
            // While the port is taken, the health file may be that of the member that has it.
            await CheckPortAsync();
            SetServices(null);
            if (Options.Store is PostgresStore store)
                await PrepareAsync(store, log, stop);
            else if (Options.Store is SqliteStore own)
                await ImportAsync(own, stop);
            while (true)
            {
                await LiveAsync(log, stop);
                stop.ThrowIfCancellationRequested();
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested) { }
    }

    private async Task PrepareAsync(PostgresStore store, ILogger log, CancellationToken stop)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                await store.PrepareAsync(stop);
                await ImportAsync(store, stop);
                return;
            }
            catch (Exception away) when (away is NpgsqlException or SocketException or StoreInUseException)
            {
                var cause =
                    away is StoreInUseException
                        ? $"cannot be upgraded: {away.Message}"
                        : $"does not answer ({away.Message}); start it, or check --store";
                if (attempt == StoreRetries)
                    throw new StoreException($"{store.Place} {cause}", away);
                if (attempt == 0)
                    log.StoreAway(store.Place, away.Message);
                await Task.Delay(1000, stop);
            }
        }
    }

    private async Task ImportAsync(Store store, CancellationToken stop)
    {
        try
        {
            await Blocking.Run(() => new JournalImport(store).ImportAll(Options.AllowPrograms)).WaitAsync(stop);
        }
        catch (DbException failure) when (store is SqliteStore file)
        {
            throw file.Explain(failure);
        }
    }

    // Akka's own report of a port in use is a page of stack traces.
    private async Task CheckPortAsync()
    {
        try
        {
            var address = IPAddress.TryParse(Options.Listen.Host, out var given)
                ? given
                : (await Dns.GetHostAddressesAsync(Options.Listen.Host))[0];
            using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new IPEndPoint(address, Options.Listen.Port));
        }
        catch (SocketException refusal)
        {
            throw new MembershipException(
                $"cannot listen on {Options.Listen} ({refusal.Message}); choose another with --listen",
                refusal
            );
        }
    }

    private async Task LiveAsync(ILogger log, CancellationToken stop)
    {
        var settings = new NodeSettings
        {
            Slots = Options.Slots,
            AllowPrograms = Options.AllowPrograms,
            AdoptionTime = TimeSpan.FromSeconds(1.5),
            Patience = TimeSpan.FromSeconds(10),
            MostTrialBytes = ClusterConfiguration.MostTrialBytes,
        };
        await using var host = await ActorHost.StartAsync(_logging, akka =>
        {
            akka.WithDunlin(settings).WithMembership(Options);
            Options.Store?.AddTo(akka);
        });
        var system = host.System;
        var life = new MemberLife(system, Options, log);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var services = new NodeServices(settings, life.NodeId)
        {
            Log = log,
            System = system,
            Store = Options.Store,
            Address = Endpoint.OfNodeId(life.NodeId).ToString(),
        };
        var work = WorkAsync(life, system, services, ended.Token);
        try
        {
            await await Task.WhenAny(work, system.WhenTerminated);
        }
        finally
        {
            var wasWorking = Services is not null;
            await ended.CancelAsync();
            await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            SetServices(null);
            if (wasWorking && !stop.IsCancellationRequested)
                log.Rejoining();
        }

        // Akka ends a system whose handshake fails, for a reason that it keeps internal. The peer may only have died
        // halfway through, so this member tries again, but not at once.
        if (CoordinatedShutdown.Get(system).ShutdownReason?.GetType().Name == "TlsHandshakeFailureReason")
        {
            log.HandshakeFailed();
            await Task.Delay(AfterFailedHandshake, stop);
        }
    }

    private async Task WorkAsync(MemberLife life, ActorSystem system, NodeServices services, CancellationToken cancel)
    {
        await life.JoinAsync(cancel);

        // The lease must not go stale while a busy machine starts its shards.
        var working = life.WorkAsync(cancel);
        await Shards.StartAsync(system, services, isHost: services.Store is not null).WaitAsync(cancel);
        system.ActorOf(Props.Create<WorkerPool>(services), WorkerPool.Name);
        system.ActorOf(Props.Create<RosterKeeper>(services), RosterKeeper.Name);
        SetServices(services);
        await working;
    }

    private void SetServices(NodeServices? services)
    {
        _services = services;
        if (Options.HealthFile is not { } file)
            return;
        if (services is null)
            File.Delete(file);
        else
            File.WriteAllText(file, "");
    }
}
