using System.Runtime.CompilerServices;
using static Dunlin.Engine.Registers;

namespace Dunlin.Engine;

/// <summary>Limits the speed, moves by it, and applies a bound rule.</summary>
internal abstract class Flight(Swarm swarm) : SwarmPart(swarm)
{
    /// <summary>One part that gives the bits of <paramref name="velocity"/> and then this in a single pass, or null if there is none.</summary>
    public abstract SwarmPart? FusedWith(InertiaVelocity velocity);
}

/// <inheritdoc/>
internal sealed class Flight<TRule>(Swarm swarm) : Flight(swarm)
    where TRule : struct, IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Step<T>(ref T x, ref T v, T limit, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T>
    {
        v = Clamp(v, -limit, limit);
        x += v;
        TRule.Apply(ref x, ref v, low, high, ref random);
    }

    // A rule that draws would take turns at the stream with the velocity.
    public override SwarmPart? FusedWith(InertiaVelocity velocity) =>
        typeof(TRule) == typeof(RedrawAtBound) ? null : new Fused(Swarm, velocity);

    public override void Move(int block)
    {
        if (Wide.IsNative)
            Move<Wide>(block);
        else
            Move<Narrow>(block);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move<T>(int block)
        where T : struct, IRegister<T>
    {
        var positions = Swarm.Positions[block];
        var velocities = Swarm.Velocities[block][..positions.Length];
        var limits = Swarm.SpeedLimits.AsSpan(0, positions.Length);
        Span<double> low = Swarm.Low.AsSpan(0, positions.Length),
            high = Swarm.High.AsSpan(0, positions.Length);
        for (var first = 0; first < Lanes.Count; first += T.Count)
        {
            var random = Swarm.Streams[block].Load<T>(first);
            for (var j = 0; j < positions.Length; j++)
            {
                T x = Part<T>(ref positions[j], first),
                    v = Part<T>(ref velocities[j], first);
                Step(ref x, ref v, T.Spread(ref limits[j]), T.Spread(ref low[j]), T.Spread(ref high[j]), ref random);
                Part<T>(ref positions[j], first) = x;
                Part<T>(ref velocities[j], first) = v;
            }

            Swarm.Streams[block].Store(first, random);
        }
    }

    private sealed class Fused(Swarm swarm, InertiaVelocity velocity) : SwarmPart(swarm)
    {
        public override bool LetsBestsWait => true;

        public override void Begin() => velocity.Begin();

        public override void Move(int block) => velocity.Move<TRule>(block);
    }
}
