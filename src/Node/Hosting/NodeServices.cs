using Akka.Actor;

namespace Dunlin.Node;

/// <summary>What the actors of one member share. The routes are local parents on one machine, and shard regions in a cluster.</summary>
internal sealed class NodeServices
{
    private int _swarms;

    public NodeServices(NodeSettings settings)
    {
        Settings = settings;
        Client = new(this);
        Library = new(Client.FetchSourceAsync);
    }

    public NodeSettings Settings { get; }

    public Roster Roster { get; } = new();

    public StudyClient Client { get; }

    public StudyLibrary Library { get; }

    public IActorRef Coordinators { get; set; } = ActorRefs.Nobody;

    public IActorRef Swarms { get; set; } = ActorRefs.Nobody;

    public IActorRef Files { get; set; } = ActorRefs.Nobody;

    public int RunningSwarms => Volatile.Read(ref _swarms);

    /// <summary>Slots that no swarm of their own keeps busy are shared out as particle groups.</summary>
    public int GroupsForEachSwarm => Math.Max(1, Settings.Slots / Math.Max(1, RunningSwarms));

    public void CountSwarms(int change) => Interlocked.Add(ref _swarms, change);
}
