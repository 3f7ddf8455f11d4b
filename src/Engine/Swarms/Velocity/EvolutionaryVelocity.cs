using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// EPSO: <c>v = w0 v + w1 (p - x) + w2 (g + b R N - x)</c>. Each particle moves as two replicas with mutated weights, and
/// the better one nearly always survives. The first replica is the particle's probe, and the second the particle itself.
/// </summary>
internal sealed class EvolutionaryVelocity(Swarm swarm) : SwarmPart(swarm)
{
    private const double Spread = 0.2,
        FirstBlur = 0.01,
        Survival = 0.95;

    // Each row is w0, w1, w2 and the blur b.
    private readonly LaneMatrix _weights = new(swarm.Count, 4),
        _probeWeights = new(swarm.Count, 4),
        _movedWeights = new(swarm.Count, 4);
    private readonly LaneMatrix _probeVelocities = new(swarm.Count, swarm.Dimension);

    public override bool Probes => true;

    public double[] Weights(int particle) => _weights.Row(particle);

    public override void Start(int block)
    {
        ref var random = ref Swarm.Streams[block];
        ReadOnlySpan<Lanes> first = [random.Uniform(), random.Uniform(), random.Uniform(), All(FirstBlur)];
        first.CopyTo(_weights[block]);
    }

    public override void Probe(int block, Action<int> move)
    {
        Span<Lanes> x = Swarm.Positions[block],
            v = Swarm.Velocities[block],
            probeX = Swarm.Probes.Positions[block],
            probeV = _probeVelocities[block];
        x.CopyTo(probeX);
        v.CopyTo(probeV);
        move(block);
        _movedWeights[block].CopyTo(_probeWeights[block]);
        for (var j = 0; j < x.Length; j++)
            (x[j], v[j], probeX[j], probeV[j]) = (probeX[j], probeV[j], x[j], v[j]);
    }

    public override void Move(int block)
    {
        ref var random = ref Swarm.Streams[block];
        Span<Lanes> parent = _weights[block],
            w = _movedWeights[block],
            v = Swarm.Velocities[block];
        for (var index = 0; index < 3; index++)
            w[index] = Clamp(parent[index] + (random.Normal() * Spread), Lanes.Zero, All(index == 0 ? 1 : 2));

        // The limits only keep a very long run from 0 and infinity, neither of which the blur could leave.
        w[3] = Clamp(parent[3] * Exp(random.Normal() * Spread), All(1e-200), All(1e6));
        ReadOnlySpan<Lanes> x = Swarm.Positions[block],
            p = Swarm.Bests[block],
            g = Swarm.Guide(block);
        for (var j = 0; j < v.Length; j++)
            v[j] =
                (w[0] * v[j])
                + (w[1] * (p[j] - x[j]))
                + (w[2] * (g[j] + (w[3] * Swarm.Range(j) * random.Normal()) - x[j]));
    }

    public override bool Review()
    {
        for (var particle = 0; particle < Swarm.Count; particle++)
        {
            var probeSurvives =
                Swarm.Probes.Scores[particle].Beats(Swarm.Particles.Scores[particle])
                == (Swarm.Random.Uniform() < Survival);
            _weights.CopyRow(particle, probeSurvives ? _probeWeights : _movedWeights, particle);
            if (!probeSurvives)
                continue;
            Swarm.Positions.CopyRow(particle, Swarm.Probes.Positions, particle);
            Swarm.Velocities.CopyRow(particle, _probeVelocities, particle);
            Swarm.Particles.CopyOutcome(particle, Swarm.Probes, particle);
        }

        return false;
    }

    public override void Sync(SavedState state)
    {
        state.Sync(_weights);
        state.Sync(_probeWeights);
        state.Sync(_probeVelocities);
    }
}
