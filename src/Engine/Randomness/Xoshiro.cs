using System.Runtime.CompilerServices;

namespace Dunlin.Engine;

/// <summary>xoshiro256+ (Blackman and Vigna) in each lane. Its only weak bits, the lowest, end up least significant in a uniform draw.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct Xoshiro<T>(T a, T b, T c, T d)
    where T : struct, IRegister<T>
{
    /// <summary>What <see cref="OffsetPair"/> adds to its draws.</summary>
    public const double Offset = 1 << 20;

    public T A = a,
        B = b,
        C = c,
        D = d;

    /// <summary>A draw from [0, 1) in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Uniform() => (T.ShiftRight(Next(), 12) | T.All(1)) - T.All(1);

    /// <summary>
    /// Two 32-bit draws from [0, 1) for the price of one, each plus <see cref="Offset"/>: the fused multiply-add that
    /// scales a draw takes the offset away for nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OffsetPair(out T first, out T second)
    {
        var bits = Next();
        first = T.SpliceUppers(T.All(Offset), bits);
        second = T.Splice(T.All(Offset), bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Next()
    {
        var result = T.AddBits(A, D);
        var shifted = T.ShiftLeft(B, 17);
        D ^= B;
        B = T.Xor(B, A, C);
        C = T.Xor(C, A, shifted);
        A ^= D;
        D = T.RotateLeft45(D);
        return result;
    }
}
