using System.Buffers;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// Clerc's rule of 2011: <c>v = w v + y - x</c>, where y is drawn in the sphere through x round the centre of gravity of x
/// and the points that pull it. Lengths are shares of the ranges, so the variables' units do not matter.
/// </summary>
internal sealed class HypersphereVelocity(Swarm swarm, Schedule inertia, Schedule cognitive, Schedule social)
    : SwarmPart(swarm)
{
    // The first velocity leads to a uniform point of the box.
    public override void Start(int block)
    {
        for (var j = 0; j < Swarm.Dimension; j++)
            Swarm.Velocities[block][j] =
                All(Swarm.Low[j]) + (Swarm.Streams[block].Uniform() * Swarm.Range(j)) - Swarm.Positions[block][j];
    }

    public override void Move(int block)
    {
        ref var random = ref Swarm.Streams[block];
        Lanes w = inertia.At(Swarm.Progress, ref random),
            c1 = cognitive.At(Swarm.Progress, ref random),
            c2 = social.At(Swarm.Progress, ref random);
        ReadOnlySpan<Lanes> x = Swarm.Positions[block],
            p = Swarm.Bests[block],
            g = Swarm.Guide(block);

        // A particle that is its own guide counts that point once.
        var isAlone = Swarm.AtGuide(block, p);
        (c1, c2) = (Select(isAlone, c1 / 2, c1 / 3), Select(isAlone, Lanes.Zero, c2 / 3));

        var v = Swarm.Velocities[block];
        var direction = ArrayPool<Lanes>.Shared.Rent(v.Length);
        Lanes radiusSquared = default,
            lengthSquared = default;
        for (var j = 0; j < v.Length; j++)
        {
            var toCentre = (c1 * (p[j] - x[j])) + (c2 * (g[j] - x[j]));
            (v[j], direction[j]) = ((w * v[j]) + toCentre, random.Normal());
            if (Swarm.Range(j) == 0)
                continue;
            var share = toCentre / Swarm.Range(j);
            (radiusSquared, lengthSquared) = (
                radiusSquared + (share * share),
                lengthSquared + (direction[j] * direction[j])
            );
        }

        // The distance from the centre is uniform, not the point in the volume.
        var scale = random.Uniform() * Vector512.Sqrt(radiusSquared / lengthSquared);
        scale &= Vector512.IsFinite(scale);
        for (var j = 0; j < v.Length; j++)
            v[j] += direction[j] * scale * Swarm.Range(j);
        ArrayPool<Lanes>.Shared.Return(direction);
    }
}
