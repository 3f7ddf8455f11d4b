using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// Fukuyama's adaptive rule: <c>v = (g - x) + c1 (r1 - 1/2) (p - x) + c2 (r2 - 1/2) (g - x)</c>, with <c>c2 = 2/P1</c> and
/// <c>c1 = 2/P2 - c2</c>. A particle that sits on its guide is nudged and takes wide steps, until it meets a wall.
/// </summary>
internal sealed class AdaptiveVelocity(Swarm swarm) : SwarmPart(swarm)
{
    private const double Nudge = 0.01,
        NarrowP1 = 0.8,
        NarrowP2 = 0.5,
        WideP = 0.45;
    private readonly Lanes[] _isWide = new Lanes[swarm.Blocks];

    public override void Move(int block)
    {
        Span<Lanes> x = Swarm.Positions[block],
            v = Swarm.Velocities[block];
        ReadOnlySpan<Lanes> p = Swarm.Bests[block],
            g = Swarm.Guide(block);
        var (isOnGuide, isWide) = (Swarm.AtGuide(block, x), _isWide[block]);
        for (var j = 0; j < x.Length; j++)
        {
            if (Swarm.Range(j) > 0)
                isWide &= Vector512.GreaterThan(x[j], All(Swarm.Low[j])) & Vector512.LessThan(x[j], All(Swarm.High[j]));
        }

        // The move of an inactive particle is taken back, so it must leave no trace.
        isWide = _isWide[block] = Select(Swarm.ActiveLanes(block), isWide | isOnGuide, _isWide[block]);
        var c2 = Select(isWide, All(2 / WideP), All(2 / NarrowP1));
        var c1 = Select(isWide, All(2 / WideP), All(2 / NarrowP2)) - c2;
        ref var random = ref Swarm.Streams[block];
        for (var j = 0; j < x.Length; j++)
        {
            x[j] += isOnGuide & (random.Normal() * (Nudge * Swarm.Range(j)));
            v[j] =
                g[j]
                - x[j]
                + (c1 * 0.5 * random.Signed() * (p[j] - x[j]))
                + (c2 * 0.5 * random.Signed() * (g[j] - x[j]));
        }
    }

    public override void Sync(SavedState state) => state.Sync(_isWide);
}
