using Akka.Actor;
using Akka.Cluster;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Keeps this member's <see cref="Roster"/> from Akka's gossip and the loads that members send each other.</summary>
internal sealed class RosterKeeper : ReceiveActor, IWithTimers
{
    public const string Name = "roster";
    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly Dictionary<string, MemberLoad> _loads = [];
    private readonly HashSet<string> _refused = [];
    private readonly NodeServices _node;

    public RosterKeeper(NodeServices node)
    {
        _node = node;
        Receive<MemberLoad>(load => _loads[load.NodeId] = load);
        Receive<ClusterEvent.IClusterDomainEvent>(_ => _cluster.SendCurrentClusterState(Self));
        Receive<ClusterEvent.CurrentClusterState>(Update);
        Receive<Tick>(_ => Announce());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>The host that has been up the longest, whose store and version are the cluster's.</summary>
    public static Akka.Cluster.Member? Oldest(IEnumerable<Akka.Cluster.Member> members) =>
        members
            .Where(member => member.HasRole(Roles.Host) && member.Status != MemberStatus.Joining)
            .Order(Akka.Cluster.Member.AgeOrdering)
            .FirstOrDefault();

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, TimeSpan.Zero, 2 * _node.Settings.Pulse);
    }

    private void Announce()
    {
        _node.FreezeWatch.Beat(LoadsOfOthers().Select(load => load.FreezesHeard));

        // A member that has been removed gets no load, and so never learns that its freeze was heard of.
        foreach (var member in _cluster.State.Members.Except(_cluster.State.Unreachable))
            Context.ActorSelection(new RootActorPath(member.Address) / "user" / Name).Tell(LoadFor(member));
        if (_cluster.SelfMember.HasRole(Roles.Seed) || _cluster.State.RoleLeader(Roles.Host) == _cluster.SelfAddress)
            _node.Registry.Tell(new WakeRegistry());
        _cluster.SendCurrentClusterState(Self);
    }

    private IEnumerable<MemberLoad> LoadsOfOthers() =>
        _node
            .Roster.Members.Where(member => member.NodeId != _node.NodeId)
            .Select(member => _loads.GetValueOrDefault(member.NodeId))
            .OfType<MemberLoad>();

    private MemberLoad LoadFor(Akka.Cluster.Member receiver) =>
        new()
        {
            NodeId = _node.NodeId,
            Swarms = _node.Load.Swarms,
            Busy = _node.Busy,
            Evaluations = _node.Load.Evaluations,
            Freezes = _node.FreezeWatch.Freezes,
            FreezesHeard = _loads.GetValueOrDefault(Endpoint.NodeIdOf(receiver.UniqueAddress))?.Freezes ?? 0,
        };

    private void Update(ClusterEvent.CurrentClusterState state)
    {
        var before = _node.Roster.Members.ToDictionary(member => member.NodeId);
        var oldest = Oldest(state.Members);
        List<Member> members =
        [
            .. state.Members.Where(member => !IsRefused(member, oldest)).Select(member => Describe(member, state)),
        ];
        _node.Roster.Members = members;
        foreach (var member in members)
        {
            if (!before.Remove(member.NodeId, out var was) || was.Status != member.Status)
                _node.Log.MemberIs(member.Address, member.Status);
        }

        foreach (var gone in before.Values)
        {
            _loads.Remove(gone.NodeId);
            _node.Log.MemberIs(gone.Address, "gone");
        }
    }

    // A refused member sees the same objection, and leaves by itself.
    private bool IsRefused(Akka.Cluster.Member member, Akka.Cluster.Member? oldest)
    {
        var objection = oldest is null ? null : Roles.Objection(member, oldest);
        if (objection is not null && _refused.Add(Endpoint.NodeIdOf(member.UniqueAddress)))
            _node.Log.Refused(Endpoint.Of(member.Address), objection);
        return objection is not null;
    }

    private Member Describe(Akka.Cluster.Member member, ClusterEvent.CurrentClusterState state)
    {
        var nodeId = Endpoint.NodeIdOf(member.UniqueAddress);
        var load = _loads.GetValueOrDefault(nodeId);
        return new(nodeId, Roles.SlotsOf(member), load?.Swarms ?? 0)
        {
            Address = Endpoint.Of(member.Address).ToString(),
            Status = member.Status switch
            {
                MemberStatus.Down => "down",
                _ when state.Unreachable.Contains(member) => "unreachable",
                MemberStatus.Leaving or MemberStatus.Exiting => "leaving",

                // A member sends its load only once its regions have started.
                MemberStatus.Up when load is not null => Member.Up,
                _ => "joining",
            },
            Path = member.Address.ToString(),
            RunsPrograms = member.HasRole(Roles.Programs),
            IsSeed = member.HasRole(Roles.Seed),
            IsHost = member.HasRole(Roles.Host),
            Busy = load?.Busy ?? 0,
            Evaluations = load?.Evaluations ?? 0,
        };
    }
}
