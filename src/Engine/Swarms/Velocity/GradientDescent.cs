using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// Adds a step down the slope, measured along one random diagonal, to the velocity. Without the cap on that step, steep
/// functions throw the particles from wall to wall.
/// </summary>
internal sealed class GradientDescent(Swarm swarm, double learningRate) : SwarmPart(swarm)
{
    private const double ProbeLength = 1e-6,
        CapShare = 0.01;

    public override bool Probes => true;

    public override void Probe(int block, Action<int> move)
    {
        Span<Lanes> x = Swarm.Positions[block],
            probe = Swarm.Probes.Positions[block];
        for (var j = 0; j < x.Length; j++)
        {
            Lanes low = All(Swarm.Low[j]),
                high = All(Swarm.High[j]);
            var step = Select(
                Vector512.LessThan(Swarm.Streams[block].Uniform(), All(0.5)),
                All(-ProbeLength),
                All(ProbeLength)
            );
            var leaves = Vector512.LessThan(x[j] + step, low) | Vector512.GreaterThan(x[j] + step, high);

            // Under the bound rule `none` the particle may be outside the box already.
            probe[j] = Clamp(x[j] + Select(leaves, -step, step), Min(low, x[j]), Max(high, x[j]));
        }
    }

    public override void Move(int block)
    {
        var slope = (Swarm.Probes.Scores.Costs[block] - Swarm.Particles.Scores.Costs[block]) / ProbeLength;
        var descent = Select(Vector512.IsFinite(slope), slope * learningRate, Lanes.Zero);
        Span<Lanes> x = Swarm.Positions[block],
            probe = Swarm.Probes.Positions[block],
            v = Swarm.Velocities[block];
        for (var j = 0; j < x.Length; j++)
        {
            var cap = All(CapShare * Swarm.SpeedLimits[j]);
            var step = Select(
                Vector512.GreaterThan(probe[j], x[j]),
                descent,
                Select(Vector512.LessThan(probe[j], x[j]), -descent, Lanes.Zero)
            );
            v[j] -= Clamp(step, -cap, cap);
        }
    }
}
