using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Dunlin.Engine.Registers;

namespace Dunlin.Engine;

/// <summary><c>v = k (w v + c1 r1 (p - x) + c2 r2 (g - x))</c>, with fresh r1 and r2 for each coordinate.</summary>
internal sealed class InertiaVelocity(Swarm swarm, double constriction, Schedule inertia, Schedule cognitive, Schedule social) : SwarmPart(swarm)
{
    public override void Move(int block) => Move<NoFlight>(block);

    /// <summary>Also flies each coordinate by <typeparamref name="TRule"/> while it is in a register.</summary>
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
        Lanes inertias = inertia.At(swarm.Progress, ref stream), cognitives = cognitive.At(swarm.Progress, ref stream), socials = social.At(swarm.Progress, ref stream);

        ref Lanes positions = ref swarm.Positions[block][0], velocities = ref swarm.Velocities[block][0];
        ref Lanes bests = ref swarm.Bests[block][0], guides = ref MemoryMarshal.GetReference(swarm.Guide(block));
        ref double limits = ref swarm.SpeedLimits[0], low = ref swarm.Low[0], high = ref swarm.High[0];
        for (int first = 0, count = swarm.CountIn(block); first < count; first += T.Count)
        {
            var w = Part<T>(ref inertias, first) * T.All(constriction);
            var c1 = Part<T>(ref cognitives, first) * T.All(constriction);
            var c2 = Part<T>(ref socials, first) * T.All(constriction);
            T offset1 = c1 * T.All(-Xoshiro<T>.Offset), offset2 = c2 * T.All(-Xoshiro<T>.Offset);
            T cubeLimit = T.Spread(ref limits), farthest = default;
            var random = stream.Load<T>(first);
            for (nint j = 0, cell = first, end = swarm.Dimension; j < end; j++, cell += Lanes.Count)
            {
                random.OffsetPair(out var r1, out var r2);
                var x = Part<T>(ref positions, cell);
                var v = T.Fma(T.Fma(r1, c1, offset1), Part<T>(ref bests, cell) - x, w * Part<T>(ref velocities, cell));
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
                    Flight<TRule>.Step(ref x, ref v, T.Spread(ref Unsafe.Add(ref limits, j)), T.Spread(ref Unsafe.Add(ref low, j)), T.Spread(ref Unsafe.Add(ref high, j)), ref random);
                    Part<T>(ref positions, cell) = x;
                }

                Part<T>(ref velocities, cell) = v;
            }

            stream.Store(first, random);
            if (typeof(TRule) == typeof(StopInCube) && !T.AllLess(farthest, T.Spread(ref high)))
                StopInCube.Apply(ref Part<T>(ref positions, first), ref Part<T>(ref velocities, first), swarm.Dimension, T.Spread(ref high));
        }
    }

    private readonly struct NoFlight : IBoundRule
    {
        public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
            where T : struct, IRegister<T> => throw new System.Diagnostics.UnreachableException();
    }
}
