using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Util;
using Dunlin.Messages;
using Allocations = System.Collections.Immutable.IImmutableDictionary<
    Akka.Actor.IActorRef,
    System.Collections.Immutable.IImmutableList<string>
>;

namespace Dunlin.Node;

/// <summary>Starts a shard region for each kind of entity, or a proxy on a member that has no store.</summary>
internal static class Shards
{
    private const int HashedShards = 64;

    public static async Task StartAsync(ActorSystem system, NodeServices node, bool isHost)
    {
        var (sharding, settings) = (ClusterSharding.Get(system), ClusterShardingSettings.Create(system));
        foreach (var kind in EntityKind.All)
        {
            var placement =
                kind == EntityKind.Swarms
                    ? new AtNode(Cluster.Get(system).SelfAddress)
                    : sharding.DefaultShardAllocationStrategy(settings);
            kind.Route(
                node,
                await (
                    isHost
                        ? sharding.StartAsync(
                            kind.Name,
                            id => kind.Props(id, node),
                            settings,
                            new Extractor(kind),
                            placement,
                            HandOver.Instance
                        )
                        : sharding.StartProxyAsync(kind.Name, Roles.Host, new Extractor(kind))
                )
            );
        }
    }

    private sealed class Extractor(EntityKind kind) : IMessageExtractor
    {
        public string? EntityId(object message) => kind.IdOf(message);

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => EntityId(message) is { } id ? ShardId(id, message) : null;

        public string ShardId(string entityId, object? messageHint = null) =>
            messageHint is IForSwarm swarm
                ? swarm.Job.NodeId
                : FormattableString.Invariant($"{(uint)MurmurHash.StringHash(entityId) % HashedShards}");
    }

    /// <summary>
    /// Puts each shard of swarms on the member that it is named after. Hashing would leave slots idle: two long trials on
    /// two members would share one of them half of the time.
    /// </summary>
    private sealed class AtNode(Address self) : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            Allocations currentShardAllocations
        ) =>
            Task.FromResult(
                Home(shardId, currentShardAllocations)
                    ?? currentShardAllocations.MinBy(region => region.Value.Count).Key
            );

        // A shard that was asked for before its member's region had registered.
        public Task<IImmutableSet<string>> Rebalance(
            Allocations currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress
        ) =>
            Task.FromResult<IImmutableSet<string>>(
                currentShardAllocations
                    .SelectMany(region =>
                        region.Value.Where(shard =>
                            Home(shard, currentShardAllocations) is { } home && !home.Equals(region.Key)
                        )
                    )
                    .Except(rebalanceInProgress)
                    .ToImmutableHashSet()
            );

        private IActorRef? Home(string nodeId, Allocations regions)
        {
            var endpoint = Endpoint.OfNodeId(nodeId);
            return regions.Keys.FirstOrDefault(region =>
                Endpoint.Of(region.Path.Address.HasLocalScope ? self : region.Path.Address) == endpoint
            );
        }
    }
}
