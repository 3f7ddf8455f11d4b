namespace Dunlin.Engine;

/// <summary>Who hears from whom. As a part, it has each particle follow the best among itself and its neighbours.</summary>
internal abstract class Topology : SwarmPart
{
    private readonly LaneMatrix? _guides;

    protected Topology(Swarm swarm, bool isLocal)
        : base(swarm) => swarm.Guides = _guides = isLocal ? new(swarm.Count, swarm.Dimension) : null;

    /// <summary>Whether the particles may follow others than the leader. If not, the topology need not be among the parts.</summary>
    public bool IsLocal => _guides is not null;

    /// <summary>How many neighbours a particle has. It is never one of them itself.</summary>
    public abstract int Size(int particle);

    public abstract int Neighbour(int particle, int index);

    public override void Move(int block)
    {
        for (var particle = block * 8; particle < Math.Min(Swarm.Count, (block + 1) * 8); particle++)
        {
            var best = particle;
            for (var index = 0; index < Size(particle); index++)
                best = Better(best, Neighbour(particle, index));
            _guides?.CopyRow(particle, Swarm.Bests, best);
        }
    }

    /// <summary>The particle with the better best; in a tie, the first.</summary>
    public int Better(int first, int second) =>
        Swarm.Beats(Swarm.BestScores[second], Swarm.BestScores[first]) ? second : first;
}
