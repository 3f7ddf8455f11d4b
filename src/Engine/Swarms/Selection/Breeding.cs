namespace Dunlin.Engine;

/// <summary>
/// The better half of the swarm flies, and the other half is replaced by its children, made by tournament, two-point
/// crossover and mutation. A child takes only the position of its slot, which keeps its velocity and its best.
/// </summary>
internal sealed class Breeding(Swarm swarm, double crossoverProbability, Mutator? mutator) : SwarmPart(swarm)
{
    private readonly int[] _order = new int[swarm.Count];
    private readonly int _elites = (swarm.Count + 1) / 2;

    public override bool IsSelective => true;

    public override void Begin()
    {
        Swarm.Particles.Scores.Rank(_order);
        foreach (var particle in _order.AsSpan(_elites))
            Swarm.Active[particle] = false;
    }

    public override bool Review()
    {
        for (var place = _elites; place < Swarm.Count; place += 2)
        {
            var (mother, father) = (Parent(), Parent());
            var (from, to) = Swarm.Random.Uniform() < crossoverProbability ? (Cut(), Cut()) : (0, 0);
            Cross(_order[place], mother, father, Math.Min(from, to)..Math.Max(from, to));
            if (place + 1 < Swarm.Count)
                Cross(_order[place + 1], father, mother, Math.Min(from, to)..Math.Max(from, to));
        }

        for (var place = 0; place < Swarm.Count; place++)
            Swarm.Active[_order[place]] = place >= _elites;
        mutator?.Begin();
        for (var block = 0; block < Swarm.Blocks; block++)
            mutator?.Mutate(block, Swarm.ActiveLanes(block));
        return _elites < Swarm.Count;
    }

    public override void Sync(SavedState state) => state.Sync(_order);

    private int Parent()
    {
        var (first, second) = (_order[Swarm.Random.Below(_elites)], _order[Swarm.Random.Below(_elites)]);
        return Swarm.Particles.Scores[second].Beats(Swarm.Particles.Scores[first]) ? second : first;
    }

    private int Cut() => Swarm.Random.Below(Swarm.Dimension + 1);

    private void Cross(int child, int parent, int other, Range swapped)
    {
        Swarm.Positions.CopyRow(child, Swarm.Positions, parent);
        for (var j = swapped.Start.Value; j < swapped.End.Value; j++)
            Swarm.Positions[child, j] = Swarm.Positions[other, j];
    }
}
