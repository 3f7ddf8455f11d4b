using System.Numerics;

namespace Dunlin.Engine;

/// <summary>
/// As many lanes as one register holds. Where eight lanes take two registers, a kernel with many live values would spill
/// them, so it is written once on this and run for each part of a block. Both types give the same bits, unless an operation says otherwise.
/// </summary>
/// <typeparam name="T"><see cref="Wide"/> or <see cref="Narrow"/>.</typeparam>
internal interface IRegister<T>
    : IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IUnaryNegationOperators<T, T>
    where T : struct, IRegister<T>
{
    static abstract int Count { get; }

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T All(double value);

    /// <summary>As <see cref="All"/>, but straight from memory, which takes no arithmetic unit.</summary>
    static abstract T Spread(ref double value);

    /// <summary>The sum of the lanes as whole numbers of 64 bits.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T ShiftLeft(T a, int bits);

    static abstract T ShiftRight(T a, int bits);

    static abstract T RotateLeft45(T a);

    static abstract T Xor(T a, T b, T c);

    /// <summary>The upper 32 bits of each lane of <paramref name="upper"/>, and below them the upper 32 of <paramref name="lower"/>.</summary>
    static abstract T SpliceUppers(T upper, T lower);

    /// <summary>The upper 32 bits of each lane of <paramref name="upper"/> with the lower 32 of <paramref name="lower"/>.</summary>
    static abstract T Splice(T upper, T lower);

    /// <inheritdoc cref="LaneMath.Fma(Lanes, Lanes, Lanes)"/>
    static abstract T Fma(T a, T b, T c);

    /// <inheritdoc cref="LaneMath.Min(Lanes, Lanes)"/>
    static abstract T Min(T a, T b);

    /// <inheritdoc cref="LaneMath.Max(Lanes, Lanes)"/>
    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    static abstract T Round(T a);

    /// <summary><paramref name="a"/> held within ±<paramref name="limit"/>, which is above 0. What a NaN with no sign gives depends on the processor.</summary>
    static abstract T Within(T a, T limit);

    /// <summary>The greater of <paramref name="size"/> and the size of <paramref name="a"/>, where neither is NaN.</summary>
    static abstract T MaxSize(T size, T a);

    static abstract bool AllLess(T a, T b);

    /// <summary>A mask of the lanes that are equal.</summary>
    static abstract T Equal(T a, T b);

    /// <inheritdoc cref="LaneMath.Select(Lanes, Lanes, Lanes)"/>
    static abstract T Select(T mask, T yes, T no);
}
