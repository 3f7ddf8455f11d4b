using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>
/// The random streams of eight particles, one in each lane: xoshiro256+ (Blackman and Vigna), whose only weak bits, the
/// lowest, end up least significant in a uniform draw. A kernel copies it to a local and stores it back afterwards.
/// </summary>
internal struct LaneRandom
{
    /// <summary>What <see cref="OffsetPair"/> adds to its draws.</summary>
    public const double Offset = 1 << 20;

    private const ulong OneBits = 0x3FF0000000000000, OffsetBits = 0x4130000000000000;
    private Vector512<ulong> _a, _b, _c, _d;

    /// <summary>Streams for blocks of particles. Each depends on <paramref name="key"/> and the particle's number alone.</summary>
    public static LaneRandom[] For(ulong key, int particles)
    {
        var streams = new LaneRandom[LaneMatrix.BlocksFor(particles)];
        var words = MemoryMarshal.Cast<LaneRandom, ulong>(streams.AsSpan());
        for (var particle = 0; particle < streams.Length * 8; particle++)
        {
            for (var word = 0; word < 4; word++)
                words[((particle >> 3) * 32) + (word * 8) + (particle & 7)] = RandomStream.Word(RandomStream.Derive(key, particle), word);
        }

        return streams;
    }

    /// <summary>A draw from [0, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Uniform() => ((Next() >>> 12) | Vector512.Create(OneBits)).AsDouble() - Lanes.One;

    /// <summary>A draw from [-1, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Signed() => LaneMath.Fma(Uniform(), LaneMath.All(2), LaneMath.All(-1));

    /// <summary>A draw from the standard normal law in each lane.</summary>
    public Lanes Normal() => Vector512.Sqrt(LaneMath.Log(Lanes.One - Uniform()) * -2) * LaneMath.CosTurns(Uniform());

    /// <summary>
    /// Two 32-bit draws from [0, 1) for the price of one, each plus <see cref="Offset"/>: the fused multiply-add that
    /// scales a draw takes the offset away for nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OffsetPair(out Lanes first, out Lanes second)
    {
        var bits = Next();
        first = ((bits >>> 32) | Vector512.Create(OffsetBits)).AsDouble();
        second = ((bits & Vector512.Create(0xFFFFFFFFUL)) | Vector512.Create(OffsetBits)).AsDouble();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<ulong> Next()
    {
        var result = _a + _d;
        var shifted = _b << 17;
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = (_d << 45) | (_d >>> 19);
        return result;
    }
}
