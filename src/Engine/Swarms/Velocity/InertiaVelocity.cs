using System.Runtime.CompilerServices;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary><c>v = k (w v + c1 r1 (p - x) + c2 r2 (g - x))</c>, with fresh r1 and r2 for each coordinate.</summary>
internal sealed class InertiaVelocity(Swarm swarm, double constriction, Schedule inertia, Schedule cognitive, Schedule social) : SwarmPart(swarm)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Move(int block)
    {
        var progress = Swarm.Progress;
        ref var stream = ref Swarm.Streams[block];
        var w = inertia.At(progress, ref stream) * constriction;
        var c1 = cognitive.At(progress, ref stream) * constriction;
        var c2 = social.At(progress, ref stream) * constriction;
        Lanes offset1 = c1 * -LaneRandom.Offset, offset2 = c2 * -LaneRandom.Offset;

        var v = Swarm.Velocities[block];
        ReadOnlySpan<Lanes> x = Swarm.Positions[block][..v.Length], p = Swarm.Bests[block][..v.Length], g = Swarm.Guide(block)[..v.Length];
        var random = stream;
        for (var j = 0; j < v.Length; j++)
        {
            random.OffsetPair(out var r1, out var r2);
            var own = Fma(Fma(r1, c1, offset1), p[j] - x[j], w * v[j]);
            v[j] = Fma(Fma(r2, c2, offset2), g[j] - x[j], own);
        }

        stream = random;
    }
}
