using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dunlin.Engine;

/// <summary>A whole block in one register.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Wide(Lanes value) : IRegister<Wide>
{
    public readonly Lanes Value = value;

    public static bool IsNative => Avx512F.IsSupported;

    public static int Count => Lanes.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b) => new(a.Value + b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide a, Wide b) => new(a.Value - b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide a) => new(-a.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) => new(a.Value * b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator &(Wide a, Wide b) => new(a.Value & b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator |(Wide a, Wide b) => new(a.Value | b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator ^(Wide a, Wide b) => new(a.Value ^ b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide All(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Spread(ref double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide AddBits(Wide a, Wide b) =>
        new((a.Value.As<double, ulong>() + b.Value.As<double, ulong>()).As<ulong, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide ShiftLeft(Wide a, int bits) => new(a.Value << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide ShiftRight(Wide a, int bits) => new(a.Value >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide RotateLeft45(Wide a) =>
        new(IsNative ? Avx512F.RotateLeft(a.Value.AsUInt64(), 45).AsDouble() : (a.Value << 45) | (a.Value >>> 19));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Xor(Wide a, Wide b, Wide c) =>
        new(IsNative ? Avx512F.TernaryLogic(a.Value, b.Value, c.Value, 0x96) : a.Value ^ b.Value ^ c.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide SpliceUppers(Wide upper, Wide lower) =>
        IsNative
            ? new(
                Avx512F
                    .PermuteVar16x32x2(
                        lower.Value.AsUInt32(),
                        Vector512.Create(1u, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31),
                        upper.Value.AsUInt32()
                    )
                    .AsDouble()
            )
            : Splice(upper, ShiftRight(lower, 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Splice(Wide upper, Wide lower) =>
        new(Vector512.ConditionalSelect(Vector512.Create<ulong>(uint.MaxValue).AsDouble(), lower.Value, upper.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Fma(Wide a, Wide b, Wide c) => new(Vector512.FusedMultiplyAdd(a.Value, b.Value, c.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Min(Wide a, Wide b) => new(LaneMath.Min(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Max(Wide a, Wide b) => new(LaneMath.Max(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Abs(Wide a) => new(Vector512.Abs(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Round(Wide a) => new(Vector512.Round(a.Value));

    // Of the two, the one of lesser size, with the sign of the first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Within(Wide a, Wide limit) =>
        Avx512DQ.IsSupported ? new(Avx512DQ.Range(a.Value, limit.Value, 0b0010)) : Registers.Clamp(a, -limit, limit);

    // The one of greater size, with no sign.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide MaxSize(Wide size, Wide a) =>
        Avx512DQ.IsSupported ? new(Avx512DQ.Range(size.Value, a.Value, 0b1011)) : Max(size, Abs(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AllLess(Wide a, Wide b) => Vector512.LessThanAll(a.Value, b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Equal(Wide a, Wide b) => new(Vector512.Equals<double>(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Select(Wide mask, Wide yes, Wide no) =>
        new(Vector512.ConditionalSelect(mask.Value, yes.Value, no.Value));
}
