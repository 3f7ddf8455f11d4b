using Akka.Actor;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dunlin.Node;

/// <summary>What the actors of one member share. The routes are local parents on one machine, and shard regions in a cluster.</summary>
internal sealed class NodeServices
{
    public NodeServices(NodeSettings settings, string nodeId = "local")
    {
        Settings = settings;
        NodeId = nodeId;
        Post = new ActorPost(this);
        Client = new(this);
        Library = new(Client.FetchStudyAsync);
    }

    public NodeSettings Settings { get; }

    public string NodeId { get; }

    /// <summary>How users know this member.</summary>
    public string Address { get; init; } = Environment.MachineName;

    public ActorSystem System { get; init; } = null!;

    /// <summary>Null on a member that only simulates.</summary>
    public Store? Store { get; init; }

    public ILogger Log { get; init; } = NullLogger.Instance;

    public NodeLoad Load { get; } = new();

    public Roster Roster { get; } = new();

    public FreezeWatch FreezeWatch { get; } = new(TimeProvider.System);

    public DamageNotes Damage { get; } = new();

    public IPost Post { get; }

    public StudyClient Client { get; }

    public StudyLibrary Library { get; }

    public IActorRef Coordinators { get; set; } = ActorRefs.Nobody;

    public IActorRef Swarms { get; set; } = ActorRefs.Nobody;

    public IActorRef Dispatchers { get; set; } = ActorRefs.Nobody;

    public IActorRef Files { get; set; } = ActorRefs.Nobody;

    public IActorRef Registry { get; set; } = ActorRefs.Nobody;

    /// <summary>Slots at work.</summary>
    public int Busy => Math.Min(Load.Swarms + Load.Workers, Settings.Slots);

    /// <summary>Slots that no swarm of their own keeps busy are shared out as particle groups.</summary>
    public int GroupsForEachSwarm => Math.Max(1, Settings.Slots / Math.Max(1, Load.Swarms));

    /// <summary>Whether another member has slots that no swarm of its own keeps busy.</summary>
    public bool OthersAreIdle =>
        Roster.Members.Any(member =>
            member.NodeId != NodeId && member.Status == Member.Up && member.Swarms < member.Slots
        );
}
