using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dunlin.Engine;

/// <summary>The part of a block that one register holds on a processor without AVX-512.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Narrow(Vector<double> value) : IRegister<Narrow>
{
    public readonly Vector<double> Value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator +(Narrow a, Narrow b) => new(a.Value + b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator -(Narrow a, Narrow b) => new(a.Value - b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator -(Narrow a) => new(-a.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator *(Narrow a, Narrow b) => new(a.Value * b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator &(Narrow a, Narrow b) => new(a.Value & b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator |(Narrow a, Narrow b) => new(a.Value | b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow operator ^(Narrow a, Narrow b) => new(a.Value ^ b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow All(double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Spread(ref double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow AddBits(Narrow a, Narrow b) =>
        new((a.Value.As<double, ulong>() + b.Value.As<double, ulong>()).As<ulong, double>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow ShiftLeft(Narrow a, int bits) => new(a.Value << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow ShiftRight(Narrow a, int bits) => new(a.Value >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow RotateLeft45(Narrow a) => new((a.Value << 45) | (a.Value >>> 19));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Xor(Narrow a, Narrow b, Narrow c) => a ^ b ^ c;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow SpliceUppers(Narrow upper, Narrow lower) => Splice(upper, ShiftRight(lower, 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Splice(Narrow upper, Narrow lower) =>
        new(
            Avx2.IsSupported && Count == 4
                ? Avx2.Blend(upper.Value.AsVector256().AsUInt32(), lower.Value.AsVector256().AsUInt32(), 0b01010101)
                    .AsDouble()
                    .AsVector()
                : Vector.ConditionalSelect(
                    Vector.Create<ulong>(uint.MaxValue).As<ulong, double>(),
                    lower.Value,
                    upper.Value
                )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Fma(Narrow a, Narrow b, Narrow c) => new(Vector.FusedMultiplyAdd(a.Value, b.Value, c.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Min(Narrow a, Narrow b) => new(LaneMath.Min(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Max(Narrow a, Narrow b) => new(LaneMath.Max(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Abs(Narrow a) => new(Vector.Abs(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Round(Narrow a) => new(Vector.Round(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Within(Narrow a, Narrow limit) => Registers.Clamp(a, -limit, limit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow MaxSize(Narrow size, Narrow a) => Max(size, Abs(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AllLess(Narrow a, Narrow b) => Vector.LessThanAll(a.Value, b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Equal(Narrow a, Narrow b) => new(Vector.Equals<double>(a.Value, b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Narrow Select(Narrow mask, Narrow yes, Narrow no) =>
        new(Vector.ConditionalSelect(mask.Value, yes.Value, no.Value));
}
