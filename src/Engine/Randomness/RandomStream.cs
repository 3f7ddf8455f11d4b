using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>One stream of random numbers: xoshiro256++ (Blackman and Vigna), seeded through SplitMix64.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "A stream is the usual word for it.")]
public sealed class RandomStream
{
    internal const ulong Golden = 0x9E3779B97F4A7C15;
    private ulong _a,
        _b,
        _c,
        _d;

    internal RandomStream(ulong key) => (_a, _b, _c, _d) = (Word(key, 0), Word(key, 1), Word(key, 2), Word(key, 3));

    /// <summary>The SplitMix64 output function.</summary>
    internal static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Output number <paramref name="index"/>, from 0, of SplitMix64 seeded with <paramref name="key"/>.</summary>
    internal static ulong Word(ulong key, int index) => Mix(key + (Golden * (ulong)(index + 1)));

    /// <summary>The key of a stream that is independent of its parent and of its siblings.</summary>
    internal static ulong Derive(ulong key, long child) => Mix(Mix(key + Golden) ^ (ulong)child);

    /// <summary>
    /// The seed of a trial's evaluation, whose number counts from 1. It is positive and fits 32 bits, which every simulator
    /// takes. Multiplying modulo a prime gives each of the first two thousand million evaluations a different one.
    /// </summary>
    internal static int SeedOf(ulong noiseKey, long number)
    {
        const ulong Count = int.MaxValue - 1;
        var place = 1 + (((Mix(noiseKey) % Count) + (ulong)number) % Count);
        var multiplier = 1 + (Mix(~noiseKey) % Count);
        return (int)(place * multiplier % int.MaxValue);
    }

    internal static double ToUniform(ulong bits) => (bits >> 11) * (1.0 / (1UL << 53));

    internal ulong Next()
    {
        var (result, shifted) = (BitOperations.RotateLeft(_a + _d, 23) + _a, _b << 17);
        _c ^= _a;
        _d ^= _b;
        _b ^= _c;
        _a ^= _d;
        _c ^= shifted;
        _d = BitOperations.RotateLeft(_d, 45);
        return result;
    }

    /// <summary>A draw from [0, 1).</summary>
    public double Uniform() => ToUniform(Next());

    /// <summary>A draw from <paramref name="low"/> to <paramref name="high"/>.</summary>
    public double Uniform(double low, double high) => Math.Min(high, low + (Uniform() * (high - low)));

    /// <summary>A whole number from 0 to <paramref name="count"/> - 1.</summary>
    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    /// <summary>A draw from the standard normal law.</summary>
    public double Normal() => Math.Sqrt(-2 * LaneMath.Log(1 - Uniform())) * LaneMath.CosTurns(Uniform());

    /// <summary>A draw from <paramref name="low"/> to <paramref name="high"/>, with the same chance for each decade.</summary>
    internal double LogUniform(double low, double high) => low * LaneMath.Exp(Uniform() * LaneMath.Log(high / low));

    /// <summary>Many normal draws, sixteen at a time.</summary>
    internal void FillNormal(Span<double> draws)
    {
        Span<double> some = stackalloc double[16];
        for (var done = 0; done < draws.Length; done += some.Length)
        {
            foreach (ref var draw in some)
                draw = Uniform();
            Lanes radius = Vector512.Sqrt(LaneMath.Log(Lanes.One - Vector512.Create<double>(some)) * -2),
                turns = Vector512.Create<double>(some[8..]);
            (radius * LaneMath.CosTurns(turns)).CopyTo(some);
            (radius * LaneMath.SinTurns(turns)).CopyTo(some[8..]);
            some[..Math.Min(some.Length, draws.Length - done)].CopyTo(draws[done..]);
        }
    }

    /// <summary>An index, with a chance in proportion to its weight.</summary>
    internal int Weighted(double[] weights)
    {
        var (index, left) = (0, Uniform() * weights.Sum());
        while (index < weights.Length - 1 && (left -= weights[index]) >= 0)
            index++;
        return index;
    }

    internal void Sync(SavedState state)
    {
        state.Sync(ref _a);
        state.Sync(ref _b);
        state.Sync(ref _c);
        state.Sync(ref _d);
    }
}
