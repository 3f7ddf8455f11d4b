using Akka.Cluster.Hosting;
using Akka.Hosting;
using Akka.Remote.Hosting;

namespace Dunlin.Node;

/// <summary>The Akka settings of a cluster member.</summary>
internal static class ClusterConfiguration
{
    /// <summary>The largest message. Files and results travel in pieces of about a megabyte; a single trial cannot be split.</summary>
    public const int FrameBytes = 32 << 20;

    /// <summary>Leaves room for the trials and failures that travel with it.</summary>
    public const int MostTrialBytes = 30_000_000;

    // A loss is noticed after about 6 s, resolved 6 s later, and its entities are back 3 s after that. Heartbeats of a
    // member with every core busy come up to 2.3 s apart. Workers come and go in numbers, so only hosts vote.
    private const string Hocon = """
        akka.scheduler.tick-duration = 25ms
        akka.cluster {
          periodic-tasks-initial-delay = 50ms
          gossip-interval = 250ms
          leader-actions-interval = 250ms
          unreachable-nodes-reaper-interval = 500ms
          failure-detector { heartbeat-interval = 1s, acceptable-heartbeat-pause = 5s, expected-response-after = 3s }
          allow-weakly-up-members = off
          seed-node-timeout = 1s
          retry-unsuccessful-join-after = 4s
          down-removal-margin = 2s
          split-brain-resolver { active-strategy = keep-majority, keep-majority.role = host, stable-after = 6s, down-all-when-unstable = 12s }
          singleton.hand-over-retry-interval = 250ms
          sharding {
            role = host
            state-store-mode = ddata
            passivate-idle-entity-after = off
            retry-interval = 500ms
            rebalance-interval = 2s
            updating-state-timeout = 1s
            waiting-for-state-timeout = 1s
            distributed-data.durable.keys = []
          }
        }
        akka.remote {
          retry-gate-closed-for = 1s
          dot-netty.tcp { connection-timeout = 5s, enable-pooling = false }
        }
        akka.coordinated-shutdown.phases.cluster-sharding-shutdown-region.timeout = 25s
        """;

    public static AkkaConfigurationBuilder WithMembership(this AkkaConfigurationBuilder akka, MemberOptions options)
    {
        var remote = new RemoteOptions
        {
            HostName = options.Listen.Host,
            Port = options.Listen.Port,
            PublicHostName = options.Advertise?.Host,
            PublicPort = options.Advertise?.Port,
            MaxFrameSize = FrameBytes,
            SendBufferSize = 2 * FrameBytes,
            ReceiveBufferSize = 2 * FrameBytes,
        };
        options.Certificates?.Secure(remote);
        return akka.WithRemoting(remote)
            .WithClustering(new() { Roles = Roles.Of(options), SplitBrainResolver = null })
            .AddHocon(Hocon, HoconAddMode.Prepend);
    }
}
