using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Engine;

// Each function is written once, on a piece: as many lanes as one register holds. A single number takes the same path,
// which is as quick as scalar instructions and cannot give other bits. Where Vector512 is emulated, a long function
// written on it would also exhaust the compiler's budget for inlining.
internal static unsafe partial class LaneMath
{
    // Adding this rounds a number below 2^51 to a whole one, and leaves that in the lowest bits. No conversion to an
    // integer is needed, whose result out of range depends on the processor.
    private const double Rounder = 6755399441055744;

    private static bool HasHalves
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Piece.Count == 4;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Lower(Lanes x) => x.GetLower().AsVector();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Upper(Lanes x) => x.GetUpper().AsVector();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Join(Piece lower, Piece upper) => Vector512.Create(lower.AsVector256(), upper.AsVector256());

    private static Lanes Map(Lanes x, delegate* <Piece, Piece> function)
    {
        for (var index = 0; index < Lanes.Count / Piece.Count; index++)
            ((Piece*)&x)[index] = function(((Piece*)&x)[index]);
        return x;
    }

    private static Lanes Map(Lanes x, Lanes y, delegate* <Piece, Piece, Piece> function)
    {
        for (var index = 0; index < Lanes.Count / Piece.Count; index++)
            ((Piece*)&x)[index] = function(((Piece*)&x)[index], ((Piece*)&y)[index]);
        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Of(double value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Fma(Piece a, Piece b, Piece c) => Vector.FusedMultiplyAdd(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Fma(Piece a, Piece b, double c) => Vector.FusedMultiplyAdd(a, b, Vector.Create(c));

    /// <summary>a x³ + b x² + c x + d by Estrin's scheme, whose halves do not wait for each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Cubic(Piece x, Piece square, double a, double b, double c, double d) =>
        Fma(Fma(Of(a), x, b), square, Fma(Of(c), x, d));

    // As on lanes, these two give b where either is NaN.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece Min(Piece a, Piece b) =>
        Avx.IsSupported ? Vector.MinNative(a, b) : Select(Vector.LessThan(a, b), a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece Max(Piece a, Piece b) =>
        Avx.IsSupported ? Vector.MaxNative(a, b) : Select(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Select(Vector<long> mask, Piece yes, Piece no) => Vector.ConditionalSelect(mask, yes, no);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece SignBit(Piece x) => x & Of(-0.0);

    /// <summary>What rounding took from <c>a * b</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece ProductError(Piece a, Piece b) => Fma(a, b, -(a * b));
}
