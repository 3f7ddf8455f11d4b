using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>Draws afresh each velocity component that has died away, at up to a share of the speed limit.</summary>
internal sealed class VelocityRestart(Swarm swarm, Schedule speed) : SwarmPart(swarm)
{
    // The paper tests for exactly 0, which in double precision comes too late to reproduce its results on Rastrigin.
    private const double Still = 1e-8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Move(int block)
    {
        var share = speed.At(Swarm.Progress, ref Swarm.Streams[block]);
        var v = Swarm.Velocities[block];
        var random = Swarm.Streams[block];
        for (var j = 0; j < v.Length; j++)
            v[j] = Select(
                Vector512.LessThanOrEqual(Vector512.Abs(v[j]), All(Still)),
                random.Signed() * share * Swarm.SpeedLimits[j],
                v[j]
            );
        Swarm.Streams[block] = random;
    }
}
