namespace Dunlin.Engine;

/// <summary>A library user's rule, with the name that stands for it in a trial's identity.</summary>
internal sealed record NamedRule(string Name, ParticleRule Rule);

/// <summary>Applies a library user's rule to each particle of a block, and keeps whatever it leaves finite and in the box.</summary>
internal sealed class CustomRule(Swarm swarm, ParticleRule rule, bool isBounded) : SwarmPart(swarm)
{
    public override void Move(int block)
    {
        var keys = Swarm.Streams[block].Uniform();
        double[] position = new double[Swarm.Dimension],
            velocity = new double[Swarm.Dimension],
            best = new double[Swarm.Dimension],
            guide = new double[Swarm.Dimension];
        for (var particle = block * 8; particle < Math.Min(Swarm.Count, (block + 1) * 8); particle++)
        {
            Swarm.Positions.Read(particle, position);
            Swarm.Velocities.Read(particle, velocity);
            Swarm.Bests.Read(particle, best);
            LaneMatrix.Read(Swarm.Guide(block), particle & 7, guide);
            rule(
                new()
                {
                    Position = position,
                    Velocity = velocity,
                    Best = best,
                    Guide = guide,
                    Low = Swarm.Low,
                    High = Swarm.High,
                    Progress = Swarm.Progress,
                    Random = new(BitConverter.DoubleToUInt64Bits(keys[particle & 7])),
                }
            );
            for (var j = 0; j < position.Length; j++)
            {
                var x = double.IsFinite(position[j]) ? position[j] : best[j];
                Swarm.Positions[particle, j] = isBounded ? Math.Clamp(x, Swarm.Low[j], Swarm.High[j]) : x;
                Swarm.Velocities[particle, j] = double.IsFinite(velocity[j]) ? velocity[j] : 0;
            }
        }
    }
}
