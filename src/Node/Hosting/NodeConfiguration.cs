using Akka.Hosting;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The Akka settings that one machine and a cluster have in common.</summary>
internal static class NodeConfiguration
{
    public const string SystemName = "dunlin";

    /// <summary>Computation has a thread for each slot, away from the pool that carries messages and heartbeats.</summary>
    public const string SlotsDispatcher = "dunlin-slots";

    /// <summary>
    /// Costly trials choose their points here. On the slots' threads a burst of proposals would keep workers from starting
    /// simulations, and with more threads than processors many trials would crowd out the heartbeats.
    /// </summary>
    public const string ProposalsDispatcher = "dunlin-proposals";

    /// <summary>Each actor that blocks on the store has a thread of its own.</summary>
    public const string StoreDispatcher = "dunlin-store";

    public static string Hocon(NodeSettings settings) =>
        $$"""
            {{SlotsDispatcher}} {
              type = ForkJoinDispatcher
              throughput = 1
              dedicated-thread-pool { thread-count = {{settings.Slots}}, threadtype = background }
            }
            {{ProposalsDispatcher}} {
              type = ForkJoinDispatcher
              throughput = 1
              dedicated-thread-pool { thread-count = {{ProposalThreads(settings)}}, threadtype = background }
            }
            {{StoreDispatcher}} {
              type = PinnedDispatcher
              executor = fork-join-executor
            }
            akka {
              stdout-loglevel = OFF
              log-dead-letters = off
              log-dead-letters-during-shutdown = off
              scheduler.tick-duration = 100ms
              coordinated-shutdown.run-by-clr-shutdown-hook = off
              actor.serialization-settings.allow-unregistered-types = false
              persistence.journal-plugin-fallback {
                recovery-event-timeout = 5m
                circuit-breaker { call-timeout = 1m, reset-timeout = 2s }
              }
              persistence.snapshot-store-plugin-fallback.circuit-breaker { call-timeout = 5m, reset-timeout = 2s }
            }
            """;

    public static AkkaConfigurationBuilder WithDunlin(this AkkaConfigurationBuilder akka, NodeSettings settings) =>
        akka.AddHocon(Hocon(settings), HoconAddMode.Prepend)
            .ConfigureLoggers(loggers =>
            {
                loggers.LogLevel = Akka.Event.LogLevel.WarningLevel;
                loggers.ClearLoggers().AddLoggerFactory();
            })
            .WithCustomSerializer("dunlin", MessageSerializer.Types, system => new MessageSerializer(system));

    private static int ProposalThreads(NodeSettings settings) => Math.Min(settings.Slots, Environment.ProcessorCount);
}
