using System.Runtime.CompilerServices;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>Limits the speed, moves by it, and applies a bound rule.</summary>
internal sealed class Flight<TRule>(Swarm swarm) : SwarmPart(swarm)
    where TRule : struct, IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Move(int block)
    {
        var positions = Swarm.Positions[block];
        var velocities = Swarm.Velocities[block][..positions.Length];
        ReadOnlySpan<double> limits = Swarm.SpeedLimits.AsSpan(0, positions.Length);
        ReadOnlySpan<double> low = Swarm.Low.AsSpan(0, positions.Length), high = Swarm.High.AsSpan(0, positions.Length);
        ref var random = ref Swarm.Streams[block];
        for (var j = 0; j < positions.Length; j++)
        {
            var limit = All(limits[j]);
            var v = Clamp(velocities[j], -limit, limit);
            var x = positions[j] + v;
            TRule.Apply(ref x, ref v, All(low[j]), All(high[j]), ref random);
            positions[j] = x;
            velocities[j] = v;
        }
    }
}
