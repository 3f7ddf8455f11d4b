using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Engine;

internal static unsafe partial class LaneMath
{
    private const double Ln2 = 0.6931471805599453,
        Ln2Low = 2.3190468138462996e-17;
    private const double Log2E = 1.4426950408889634,
        Log2ELow = 2.0355273740931033e-17;

    // The coefficients of x³ to x¹² in e^x.
    private const double E3 = 0.1666666666666667,
        E4 = 0.04166666666666667,
        E5 = 0.00833333333332612,
        E6 = 0.0013888888888883737,
        E7 = 0.00019841269874873975;
    private const double E8 = 2.480158732558584e-05,
        E9 = 2.755725533255441e-06,
        E10 = 2.7557273594799413e-07,
        E11 = 2.510524515390137e-08,
        E12 = 2.0914707069612355e-09;

    // Beyond this an exponential is 0 or infinite.
    private const double HugeExponent = 750;

    // Beyond this e^-x is lost beside e^x.
    private const double OneSided = 20;

    /// <summary>e to the power x, within 1 ulp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Exp(Lanes x) => Wide.IsNative ? ExpAtOnce(x) : ExpInPieces(x);

    /// <inheritdoc cref="Exp(Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Exp(double x) => Exp(Of(x))[0];

    /// <summary>The hyperbolic sine, within 3 ulp.</summary>
    public static Lanes Sinh(Lanes x) => Map(x, &Sinh);

    /// <inheritdoc cref="Sinh(Lanes)"/>
    public static double Sinh(double x) => Sinh(Of(x))[0];

    /// <summary>The hyperbolic cosine, within 3 ulp.</summary>
    public static Lanes Cosh(Lanes x) => Map(x, &Cosh);

    /// <inheritdoc cref="Cosh(Lanes)"/>
    public static double Cosh(double x) => Cosh(Of(x))[0];

    /// <summary>The hyperbolic tangent, within 4 ulp.</summary>
    public static Lanes Tanh(Lanes x) => Map(x, &Tanh);

    /// <inheritdoc cref="Tanh(Lanes)"/>
    public static double Tanh(double x) => Tanh(Of(x))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece Exp(Piece x)
    {
        var excess = SplitExp(x, out var twos);
        return Scale(Piece.One + excess, twos);
    }

    internal static Piece Sinh(Piece x)
    {
        var size = Vector.Abs(x);
        var excess = SplitExp(size, out var twos);
        var grown = LessOne(excess, twos);
        var small = (grown + (grown / (grown + Piece.One))) * 0.5;
        return Select(Vector.LessThan(size, Of(OneSided)), small, Scale(Piece.One + excess, twos - Piece.One))
            ^ SignBit(x);
    }

    internal static Piece Cosh(Piece x)
    {
        var excess = SplitExp(Vector.Abs(x), out var twos);
        var half = Scale(Piece.One + excess, twos - Piece.One);
        return half + (Of(0.25) / half);
    }

    internal static Piece Tanh(Piece x)
    {
        var excess = SplitExp(Min(Of(OneSided), Vector.Abs(x)) * 2, out var twos);
        var grown = LessOne(excess, twos);
        return (grown / (grown + Of(2))) ^ SignBit(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes ExpInPieces(Lanes x) => HasHalves ? Join(Exp(Lower(x)), Exp(Upper(x))) : Map(x, &Exp);

    // The steps of Exp(Piece) on AVX-512, for Ackley's function and the wavelets. Written once for both, it would not be inlined.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes ExpAtOnce(Lanes x)
    {
        x = Max(All(-HugeExponent), Min(All(HugeExponent), x));
        var twos = Vector512.Round(x * Log2E);
        x = Fma(twos, All(-Ln2Low), Fma(twos, All(-Ln2), x));
        var xx = x * x;
        var high = Fma(Fma(All(E12), x, All(E11)), xx, Fma(All(E10), x, All(E9)));
        var low = Fma(Fma(All(E8), x, All(E7)), xx, Fma(All(E6), x, All(E5)));
        var p = Fma(Fma(high, xx * xx, low), xx, Fma(All(E4), x, All(E3)));
        return Avx512F.Scale(Lanes.One + Fma(xx, Fma(p, x, All(0.5)), x), twos);
    }

    /// <summary>The exponential of a sum of two numbers, so nearly rounded right that exact powers come out exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece ExpOfSum(Piece high, Piece low)
    {
        var coarse = LessTwos(high, out var twos);
        var fine = Fma(twos, Of(-Ln2Low), Select(Vector.LessThan(Vector.Abs(high), Of(HugeExponent)), low, Piece.Zero));
        var x = coarse + fine;
        var linear = Piece.One + x;
        var rest = Fma(x * x, ExpCurvature(x), (coarse - x + fine) * linear);
        return Scale(linear + (Piece.One - linear + x + rest), twos);
    }

    /// <summary>Writes e^x as (1 + result) * 2^twos.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece SplitExp(Piece x, out Piece twos)
    {
        x = LessTwos(x, out twos);
        x = Fma(twos, Of(-Ln2Low), x);
        return Fma(x * x, ExpCurvature(x), x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece LessTwos(Piece x, out Piece twos)
    {
        x = Max(Of(-HugeExponent), Min(Of(HugeExponent), x));
        twos = Vector.Round(x * Log2E);
        return Fma(twos, Of(-Ln2), x);
    }

    /// <summary>(e^x - 1 - x) / x² for x within ±ln(2)/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece ExpCurvature(Piece x)
    {
        var xx = x * x;
        var high = Cubic(x, xx, E12, E11, E10, E9);
        var low = Cubic(x, xx, E8, E7, E6, E5);
        var p = Fma(Fma(high, xx * xx, low), xx, Fma(Of(E4), x, E3));
        return Fma(p, x, 0.5);
    }

    /// <summary>(1 + excess) * 2^twos - 1, without cancellation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece LessOne(Piece excess, Piece twos) => Fma(TwoTo(twos), excess, TwoTo(twos) - Piece.One);

    /// <summary>x * 2^twos, in two steps so that it may overflow or become subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece Scale(Piece x, Piece twos)
    {
        var half = Vector.Floor(twos * 0.5);
        return x * TwoTo(half) * TwoTo(twos - half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece TwoTo(Piece whole) => (whole + Of(Rounder + 1023)) << 52;
}
