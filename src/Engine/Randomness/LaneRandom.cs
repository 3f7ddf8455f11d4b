using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>The random streams of eight particles, one in each lane.</summary>
internal struct LaneRandom
{
    private Xoshiro<Wide> _streams;

    /// <summary>Streams for blocks of particles. Each depends on <paramref name="key"/> and the particle's number alone.</summary>
    public static LaneRandom[] For(ulong key, int particles)
    {
        var streams = new LaneRandom[LaneMatrix.BlocksFor(particles)];
        var words = MemoryMarshal.Cast<LaneRandom, ulong>(streams.AsSpan());
        for (var particle = 0; particle < streams.Length * 8; particle++)
        {
            for (var word = 0; word < 4; word++)
                words[((particle >> 3) * 32) + (word * 8) + (particle & 7)] = RandomStream.Word(
                    RandomStream.Derive(key, particle),
                    word
                );
        }

        return streams;
    }

    /// <summary>A draw from [0, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Uniform() => _streams.Uniform().Value;

    /// <summary>As <see cref="Uniform()"/> for each of <paramref name="draws"/> in turn, with the streams kept in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Uniform(Span<Lanes> draws)
    {
        if (Wide.IsNative)
            Uniform<Wide>(draws);
        else
            Uniform<Narrow>(draws);
    }

    /// <summary>A draw from [-1, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Signed() => LaneMath.Fma(Uniform(), LaneMath.All(2), LaneMath.All(-1));

    /// <summary>A draw from the standard normal law in each lane.</summary>
    public Lanes Normal() => Vector512.Sqrt(LaneMath.Log(Lanes.One - Uniform()) * -2) * LaneMath.CosTurns(Uniform());

    /// <summary>A copy of the streams of the lanes from <paramref name="first"/> on, for a kernel to keep in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Xoshiro<T> Load<T>(int first)
        where T : struct, IRegister<T> =>
        new(
            Part<T>(ref _streams.A, first),
            Part<T>(ref _streams.B, first),
            Part<T>(ref _streams.C, first),
            Part<T>(ref _streams.D, first)
        );

    /// <summary>Takes back what <see cref="Load"/> gave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store<T>(int first, Xoshiro<T> streams)
        where T : struct, IRegister<T>
    {
        Part<T>(ref _streams.A, first) = streams.A;
        Part<T>(ref _streams.B, first) = streams.B;
        Part<T>(ref _streams.C, first) = streams.C;
        Part<T>(ref _streams.D, first) = streams.D;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Uniform<T>(Span<Lanes> draws)
        where T : struct, IRegister<T>
    {
        for (var first = 0; first < Lanes.Count; first += T.Count)
        {
            var streams = Load<T>(first);
            foreach (ref var draw in draws)
                Registers.Part<T>(ref draw, first) = streams.Uniform();
            Store(first, streams);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Part<T>(ref Wide word, int first)
        where T : struct, IRegister<T> => ref Registers.Part<T>(ref Unsafe.As<Wide, Lanes>(ref word), first);
}
