using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// Liang's comprehensive learning: <c>v = w v + c r (e - x)</c>. Each coordinate of e comes from the particle's own best
/// or from that of a tournament's winner, and these exemplars are drawn afresh when the particle has stalled.
/// </summary>
internal sealed class ComprehensiveVelocity(
    Swarm swarm,
    Topology topology,
    Schedule inertia,
    Schedule pull,
    int refreshGap
) : SwarmPart(swarm)
{
    private readonly int[] _exemplars = new int[swarm.Count * swarm.Dimension],
        _stalls = new int[swarm.Count];
    private readonly Score[] _seen = new Score[swarm.Count];
    private bool _isDrawn;

    public override void Begin()
    {
        for (var particle = 0; particle < Swarm.Count; particle++)
        {
            _stalls[particle] = Swarm.Beats(Swarm.BestScores[particle], _seen[particle]) ? 0 : _stalls[particle] + 1;
            _seen[particle] = Swarm.BestScores[particle];
            if (!_isDrawn || _stalls[particle] >= refreshGap)
                Refresh(particle);
        }

        _isDrawn = true;
    }

    public override void Move(int block)
    {
        ref var random = ref Swarm.Streams[block];
        Lanes w = inertia.At(Swarm.Progress, ref random),
            c = pull.At(Swarm.Progress, ref random);
        Span<Lanes> x = Swarm.Positions[block],
            v = Swarm.Velocities[block],
            exemplar = stackalloc Lanes[1];
        for (var j = 0; j < v.Length; j++)
        {
            for (var particle = block * 8; particle < Math.Min(Swarm.Count, (block + 1) * 8); particle++)
                LaneMatrix.At(exemplar, 0, particle) = Swarm.Bests[Exemplars(particle)[j], j];
            v[j] = Fma(c * random.Uniform(), exemplar[0] - x[j], w * v[j]);
        }
    }

    public override void Sync(SavedState state)
    {
        state.Sync(_exemplars);
        state.Sync(_stalls);
        state.Sync(_seen);
        state.Sync(ref _isDrawn);
    }

    /// <summary>For each coordinate, the particle whose best it learns from.</summary>
    public Span<int> Exemplars(int particle) => _exemplars.AsSpan(particle * Swarm.Dimension, Swarm.Dimension);

    private void Refresh(int particle)
    {
        _stalls[particle] = 0;
        var exemplars = Exemplars(particle);
        exemplars.Fill(particle);
        if (topology.Size(particle) == 0)
            return;

        // The chance of learning from others rises from 0.05 for the first particle to 0.5 for the last.
        var chance = 0.05 + (0.45 * (Exp(10.0 * particle / (Swarm.Count - 1)) - 1) / (Exp(10) - 1));
        for (var j = 0; j < exemplars.Length; j++)
        {
            if (Swarm.Random.Uniform() < chance)
                exemplars[j] = topology.Better(Other(particle), Other(particle));
        }

        if (!exemplars.ContainsAnyExcept(particle))
            exemplars[Swarm.Random.Below(exemplars.Length)] = Other(particle);
    }

    private int Other(int particle) => topology.Neighbour(particle, Swarm.Random.Below(topology.Size(particle)));
}
