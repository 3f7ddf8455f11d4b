using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Dunlin.Engine.Registers;

namespace Dunlin.Engine;

/// <summary><c>v = k (w v + c1 r1 (p - x) + c2 r2 (g - x))</c>, with fresh r1 and r2 for each coordinate.</summary>
internal sealed class InertiaVelocity(
    Swarm swarm,
    double constriction,
    Schedule inertia,
    Schedule cognitive,
    Schedule social
) : SwarmPart(swarm)
{
    // w, c1 and c2, each times k, for each block. A last block serves all while they are not drawn and the progress stands.
    private readonly LaneMatrix _weights = new(swarm.Count + Lanes.Count, 3);
    private double _sharedAt = double.NaN;

    public override void Begin()
    {
        if (inertia.IsRandom || cognitive.IsRandom || social.IsRandom)
            return;
        Weigh(Swarm.Blocks, ref Swarm.Streams[0]);
        _sharedAt = Swarm.Progress;
    }

    public override void Move(int block) => Move<NoFlight>(block);

    /// <summary>Also takes the bests that wait, and flies each coordinate by <typeparamref name="TRule"/> while it is in a register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move<TRule>(int block)
        where TRule : struct, IBoundRule
    {
        if (Wide.IsNative)
            Move<Wide, TRule>(block);
        else
            Move<Narrow, TRule>(block);
    }

    // Most of a cheap study's time is spent here. The loop checks no bounds, as every row has the swarm's dimension.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move<T, TRule>(int block)
        where T : struct, IRegister<T>
        where TRule : struct, IBoundRule
    {
        var swarm = Swarm;
        ref var stream = ref swarm.Streams[block];
        ref var weights = ref swarm.Progress == _sharedAt
            ? ref _weights[swarm.Blocks][0]
            : ref Weigh(block, ref stream);
        ref Lanes positions = ref swarm.Positions[block][0],
            velocities = ref swarm.Velocities[block][0];
        ref Lanes bests = ref swarm.LaggingBests[block][0],
            guides = ref MemoryMarshal.GetReference(swarm.Guide(block));
        ref double limits = ref swarm.SpeedLimits[0],
            low = ref swarm.Low[0],
            high = ref swarm.High[0];
        for (int first = 0, count = swarm.CountIn(block); first < count; first += T.Count)
        {
            T w = Part<T>(ref weights, first),
                c1 = Part<T>(ref weights, first + Lanes.Count),
                c2 = Part<T>(ref weights, first + (2 * Lanes.Count));
            T offset1 = c1 * T.All(-Xoshiro<T>.Offset),
                offset2 = c2 * T.All(-Xoshiro<T>.Offset);
            T cubeLimit = T.Spread(ref limits),
                farthest = default;
            ref var waiting = ref Part<T>(ref swarm.Improved[block], first);
            var improved = waiting;
            waiting = default;
            var random = stream.Load<T>(first);
            for (nint j = 0, cell = first, end = swarm.Dimension; j < end; j++, cell += Lanes.Count)
            {
                random.OffsetPair(out var r1, out var r2);
                var x = Part<T>(ref positions, cell);
                var best = Part<T>(ref bests, cell);
                if (typeof(TRule) != typeof(NoFlight))
                    Part<T>(ref bests, cell) = best = T.Select(improved, x, best);
                var v = T.Fma(T.Fma(r1, c1, offset1), best - x, w * Part<T>(ref velocities, cell));
                v = T.Fma(T.Fma(r2, c2, offset2), Part<T>(ref guides, cell) - x, v);
                if (typeof(TRule) == typeof(StopInCube))
                {
                    v = T.Within(v, cubeLimit);
                    x += v;
                    farthest = T.MaxSize(farthest, x);
                    Part<T>(ref positions, cell) = x;
                }
                else if (typeof(TRule) != typeof(NoFlight))
                {
                    Flight<TRule>.Step(
                        ref x,
                        ref v,
                        T.Spread(ref Unsafe.Add(ref limits, j)),
                        T.Spread(ref Unsafe.Add(ref low, j)),
                        T.Spread(ref Unsafe.Add(ref high, j)),
                        ref random
                    );
                    Part<T>(ref positions, cell) = x;
                }

                Part<T>(ref velocities, cell) = v;
            }

            stream.Store(first, random);
            if (typeof(TRule) == typeof(StopInCube) && !T.AllLess(farthest, T.Spread(ref high)))
                StopInCube.Apply(
                    ref Part<T>(ref positions, first),
                    ref Part<T>(ref velocities, first),
                    swarm.Dimension,
                    T.Spread(ref high)
                );
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private ref Lanes Weigh(int block, ref LaneRandom stream)
    {
        var weights = _weights[block];
        weights[0] = inertia.At(Swarm.Progress, ref stream) * constriction;
        weights[1] = cognitive.At(Swarm.Progress, ref stream) * constriction;
        weights[2] = social.At(Swarm.Progress, ref stream) * constriction;
        return ref weights[0];
    }

    private readonly struct NoFlight : IBoundRule
    {
        public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
            where T : struct, IRegister<T> => throw new System.Diagnostics.UnreachableException();
    }
}
