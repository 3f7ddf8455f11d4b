using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Dunlin.Node;

/// <summary>One life of a member: from joining or founding a cluster until it leaves or is downed.</summary>
internal sealed class MemberLife(ActorSystem system, MemberOptions options, ILogger log)
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(250),
        RenewEvery = TimeSpan.FromSeconds(2);
    private readonly Cluster _cluster = Cluster.Get(system);
    private readonly ClusterLease? _lease = options.Store is PostgresStore store ? new(store) : null;
    private bool _isStoreAway;

    public string NodeId => Endpoint.NodeIdOf(_cluster.SelfUniqueAddress);

    private Endpoint Self => Endpoint.Of(_cluster.SelfAddress);

    /// <summary>Returns once this member is up.</summary>
    /// <exception cref="MembershipException">The cluster has no place for it.</exception>
    public async Task JoinAsync(CancellationToken cancel)
    {
        log.Listening(Self);
        string[] holders = [];
        var isAsking = false;
        for (var look = 0; _cluster.SelfMember.Status != MemberStatus.Up; look++)
        {
            if (_cluster.State.Members.Count == 0 && look % 4 == 0)
            {
                holders = await FromStoreAsync(lease => lease.HoldersAsync(cancel)) ?? holders;

                // The seeds may all be gone while the nodes work on, so the lease's holders are asked too.
                var others = options
                    .Join.Concat(holders.Select(Endpoint.OfNodeId))
                    .Where(other => other != Self)
                    .Distinct()
                    .ToList();
                if (others.Count > 0 && !isAsking)
                    _cluster.JoinSeedNodes([.. others.Select(other => other.Beside(_cluster.SelfAddress))]);
                isAsking |= others.Count > 0;
                if (await MayFoundAsync(holders, hasAsked: look >= 12, cancel))
                    await FoundAsync(cancel);
                else if (look == 80)
                    log.StillJoining(string.Join(", ", others));

                // Akka asks one fixed list for ever, so a longer one needs a new life.
                if (look >= 120 && holders.Select(Endpoint.OfNodeId).Except([Self, .. options.Join]).Any())
                    await system.Terminate();
            }

            await Task.Delay(Look, cancel);
        }

        if (
            RosterKeeper.Oldest(_cluster.State.Members) is { } oldest
            && Roles.Objection(_cluster.SelfMember, oldest) is { } objection
        )
            throw new MembershipException($"this member was refused: {objection}");
    }

    /// <summary>Renews the lease whenever this member leads the hosts, until it is cancelled or the cluster has lost its store.</summary>
    public async Task WorkAsync(CancellationToken cancel)
    {
        for (var looksWithoutHost = 0; looksWithoutHost < 2; await Task.Delay(RenewEvery, cancel))
        {
            var state = _cluster.State;
            var hosts = state
                .Members.Where(member => member.HasRole(Roles.Host) && member.Status != MemberStatus.Down)
                .ToList();

            // Workers that outlive every host would otherwise stay a cluster of their own for ever.
            looksWithoutHost = hosts.Count == 0 ? looksWithoutHost + 1 : 0;
            if (state.RoleLeader(Roles.Host) != _cluster.SelfAddress)
                continue;
            string[] nodeIds = [.. hosts.Select(member => Endpoint.NodeIdOf(member.UniqueAddress))];
            if (await FromStoreAsync<bool?>(async lease => await lease.RenewAsync(nodeIds, cancel)) == false)
            {
                log.LeaseLost();
                foreach (var member in state.Members.Where(member => member.Address != _cluster.SelfAddress))
                    _cluster.Down(member.Address);
                break;
            }
        }

        _cluster.Down(_cluster.SelfAddress);
        await Task.Delay(Timeout.Infinite, cancel);
    }

    private async Task<bool> MayFoundAsync(string[] holders, bool hasAsked, CancellationToken cancel)
    {
        if (!options.IsSeed || _lease is null)
            return options.IsSeed;

        // An earlier life at this address is surely dead. Others get time to answer: after an outage of the store, every lease is stale.
        string[] dead = [.. holders.Where(nodeId => Endpoint.OfNodeId(nodeId) == Self)];
        return (hasAsked || dead.Length == holders.Length)
            && await FromStoreAsync(lease => lease.TakeAsync(NodeId, dead, cancel));
    }

    private async Task FoundAsync(CancellationToken cancel)
    {
        log.Founding();

        // On a busy machine this outlasts the lease, and another seed would then found a second cluster.
        var opening = _cluster.JoinAsync(_cluster.SelfAddress, cancel);
        while (await Task.WhenAny(opening, Task.Delay(RenewEvery, cancel)) != opening)
        {
            cancel.ThrowIfCancellationRequested();
            await FromStoreAsync(lease => lease.RenewAsync([NodeId], cancel));
        }

        await opening;
    }

    /// <summary>The store's answer, or the default while it is away or where there is no lease.</summary>
    private async Task<T?> FromStoreAsync<T>(Func<ClusterLease, Task<T>> ask)
    {
        try
        {
            var answer = _lease is null ? default : await ask(_lease);
            _isStoreAway = false;
            return answer;
        }
        catch (Exception away) when (away is NpgsqlException or System.Net.Sockets.SocketException)
        {
            if (!_isStoreAway)
                log.StoreAway("the store", away.Message);
            _isStoreAway = true;
            return default;
        }
    }
}
