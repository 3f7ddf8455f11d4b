namespace Dunlin.Engine;

/// <summary>Mendes's rule: <c>v = k (w v + sum of c r (n - x) / K)</c> over the bests n of K neighbours, where c is the sum of both pulls.</summary>
internal sealed class FullyInformedVelocity(
    Swarm swarm,
    Topology topology,
    double constriction,
    Schedule inertia,
    Schedule cognitive,
    Schedule social
) : SwarmPart(swarm)
{
    public override void Move(int block)
    {
        ref var random = ref Swarm.Streams[block];
        var w = inertia.At(Swarm.Progress, ref random);
        var pull = cognitive.At(Swarm.Progress, ref random) + social.At(Swarm.Progress, ref random);

        // Neighbourhoods differ in size, so each particle draws from a stream of its own.
        var keys = random.Uniform();
        for (var particle = block * 8; particle < Math.Min(Swarm.Count, (block + 1) * 8); particle++)
        {
            var (lane, size) = (particle & 7, topology.Size(particle));
            var draws = new RandomStream(BitConverter.DoubleToUInt64Bits(keys[lane]));
            for (var j = 0; j < Swarm.Dimension; j++)
                Swarm.Velocities[particle, j] *= constriction * w[lane];

            // A particle that nobody informs has only its own best.
            var share = constriction * pull[lane] / Math.Max(1, size);
            for (var index = 0; index < Math.Max(1, size); index++)
            {
                var neighbour = size == 0 ? particle : topology.Neighbour(particle, index);
                for (var j = 0; j < Swarm.Dimension; j++)
                    Swarm.Velocities[particle, j] +=
                        share * draws.Uniform() * (Swarm.Bests[neighbour, j] - Swarm.Positions[particle, j]);
            }
        }
    }
}
