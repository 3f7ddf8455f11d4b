using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Engine;

// The polynomials here and in the other families are Chebyshev fits, made with mpmath's chebyfit.
internal static unsafe partial class LaneMath
{
    // π is Math.PI + PiMiddle + PiLow, to 160 bits.
    private const double PiMiddle = 1.2246467991473532e-16,
        PiLow = -2.9947698097183397e-33;
    private const double HugeAngle = 1L << 40;

    // The binary digits of 1/π, after a word of zeros.
    private static ReadOnlySpan<ulong> InversePi =>
        [
            0x0000000000000000,
            0x517CC1B727220A94,
            0xFE13ABE8FA9A6EE0,
            0x6DB14ACC9E21C820,
            0xFF28B1D5EF5DE2B0,
            0xDB92371D2126E970,
            0x0324977504E8C90E,
            0x7F0EF58E5894D39F,
            0x74411AFA975DA242,
            0x74CE38135A2FBF20,
            0x9CC8EB1CC1A99CFA,
            0x4E422FC5DEFC941D,
            0x8FFC4BFFEF02CC07,
            0xF79788C5AD05368F,
            0xB69B3F6793E584DB,
            0xA7A31FB34F2FF516,
            0xBA93DD63F5F2F8BD,
            0x9E839CFBC5294975,
            0x35FDAFD88FC6AE84,
            0x2B0198237E3DB5D5,
        ];

    /// <summary>The sine, within 3 ulp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Sin(Lanes x) => HasHalves ? Join(Sin(Lower(x)), Sin(Upper(x))) : Map(x, &Sin);

    /// <inheritdoc cref="Sin(Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sin(double x) => Sin(Of(x))[0];

    /// <summary>The cosine, within 3 ulp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Cos(Lanes x) => HasHalves ? Join(Cos(Lower(x)), Cos(Upper(x))) : Map(x, &Cos);

    /// <inheritdoc cref="Cos(Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Cos(double x) => Cos(Of(x))[0];

    /// <summary>The tangent, within 5 ulp.</summary>
    public static Lanes Tan(Lanes x) => Map(x, &Tan);

    /// <inheritdoc cref="Tan(Lanes)"/>
    public static double Tan(double x) => Tan(Of(x))[0];

    /// <summary>sin 2πx, within 4 ulp. It is quicker than the sine, and exact at every quarter turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes SinTurns(Lanes x) => Wide.IsNative ? SinTurns(new Wide(x)).Value : SinTurnsInPieces(x);

    /// <inheritdoc cref="SinTurns(Lanes)"/>
    public static double SinTurns(double x) => SinTurns(Of(x))[0];

    /// <summary>cos 2πx, within 4 ulp. It is quicker than the cosine, and exact at every quarter turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes CosTurns(Lanes x) => Wide.IsNative ? CosTurns(new Wide(x)).Value : CosTurnsInPieces(x);

    /// <inheritdoc cref="CosTurns(Lanes)"/>
    public static double CosTurns(double x) => CosTurns(Of(x))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece Sin(Piece x)
    {
        var size = Vector.Abs(x);
        var rounded = Fma(size, Of(1 / Math.PI), Rounder);
        var angle = LessHalfTurns(size, rounded - Of(Rounder)) ^ (rounded << 63);
        if (Vector.GreaterThanAny(size, Of(HugeAngle)))
            angle = ReduceHuge(size, angle, quarterTurns: 0);
        return SinReduced(angle) ^ SignBit(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece Cos(Piece x)
    {
        var size = Vector.Abs(x);
        var rounded = Fma(size, Of(1 / Math.PI), 0.5) + Of(Rounder);
        var angle = LessHalfTurns(size, rounded - Of(Rounder) - Of(0.5)) ^ (rounded << 63);
        if (Vector.GreaterThanAny(size, Of(HugeAngle)))
            angle = ReduceHuge(size, angle, quarterTurns: 1);
        return SinReduced(angle);
    }

    internal static Piece Tan(Piece x) => Sin(x) / Cos(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece SinTurns(Piece x) => SinTurns(new Narrow(x)).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece CosTurns(Piece x) => CosTurns(new Narrow(x)).Value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes SinTurnsInPieces(Lanes x) =>
        HasHalves ? Join(SinTurns(Lower(x)), SinTurns(Upper(x))) : Map(x, &SinTurns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes CosTurnsInPieces(Lanes x) =>
        HasHalves ? Join(CosTurns(Lower(x)), CosTurns(Upper(x))) : Map(x, &CosTurns);

    // The benchmarks spend their time in these two, which are short enough to take a whole block at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T SinTurns<T>(T x)
        where T : struct, IRegister<T>
    {
        var turn = x - T.Round(x);
        return SinQuarterTurn(T.Max(T.Min(turn, T.All(0.5) - turn), T.All(-0.5) - turn));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static T CosTurns<T>(T x)
        where T : struct, IRegister<T> => SinQuarterTurn(T.All(0.25) - T.Abs(x - T.Round(x)));

    /// <summary>
    /// cos 2πx within 1e-15 and never above 1, in two thirds of the instructions of <see cref="CosTurns(Lanes)"/>. It is for sums and
    /// products, which lose the last digits of a small cosine anyway. The caller must discard what a number that is not finite gives.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Lanes Ripple(Lanes x)
    {
        var turn = Avx512DQ.IsSupported ? Avx512DQ.Reduce(x, 0) : x - Vector512.Round(x);
        var z = turn * turn;
        var p = Fma(Fma(All(0.0033961802287936094), z, All(-0.0361824882545648)), z, All(0.2819475362795055));
        p = Fma(Fma(Fma(p, z, All(-1.7143803765834034)), z, All(7.903535238065422)), z, All(-26.426256707643574));
        p = Fma(Fma(Fma(p, z, All(60.24464136896793)), z, All(-85.45681720663697)), z, All(64.93939402266786));
        return Fma(Fma(p, z, All(-19.739208802178716)), z, Lanes.One);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece LessHalfTurns(Piece x, Piece count) =>
        Fma(count, Of(-PiLow), Fma(count, Of(-PiMiddle), Fma(count, Of(-Math.PI), x)));

    /// <summary>The sine of an angle within ±π/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece SinReduced(Piece x)
    {
        var z = x * x;
        var zz = z * z;
        var p = Cubic(
            z,
            zz,
            2.731344277439919e-15,
            -7.643962232442654e-13,
            1.6058977059718268e-10,
            -2.5052107613095433e-08
        );
        p = Fma(Fma(p, zz, Fma(Of(2.7557319219132584e-06), z, -0.0001984126984125486)), z, 0.008333333333333316);
        p = Fma(p, z, -0.16666666666666666);
        return WithinOne(new Narrow(Fma(p * z, x, x))).Value;
    }

    /// <summary>sin 2πx for x within ±1/4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T SinQuarterTurn<T>(T x)
        where T : struct, IRegister<T>
    {
        var z = x * x;
        var zz = z * z;
        var p = T.Fma(T.All(0.10089695501646812), z, T.All(-0.7177337921413454));
        p = T.Fma(p, zz, T.Fma(T.All(3.8199280942271643), z, T.All(-15.0946416761179)));
        p = T.Fma(p, zz, T.Fma(T.All(42.058693925428685), z, T.All(-76.70585975282492)));
        p = T.Fma(p, zz, T.Fma(T.All(81.60524927607362), z, T.All(-41.341702240399755)));
        return WithinOne(T.Fma(p, z, T.All(6.283185307179586)) * x);
    }

    // Rounding must not make sqrt(1 - sin²) fail, or put a benchmark below its minimum.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T WithinOne<T>(T x)
        where T : struct, IRegister<T> => T.Max(T.All(-1), T.Min(T.All(1), x));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Piece ReduceHuge(Piece size, Piece angle, uint quarterTurns)
    {
        for (var lane = 0; lane < Piece.Count; lane++)
        {
            if (size[lane] > HugeAngle)
                angle = angle.WithElement(lane, ReduceExactly(size[lane], quarterTurns));
        }

        return angle;
    }

    /// <summary>The angle within ±π/2 that has the sine of x plus some quarter turns, by Payne and Hanek's method.</summary>
    private static double ReduceExactly(double x, uint quarterTurns)
    {
        if (double.IsInfinity(x))
            return double.NaN;
        var bits = BitConverter.DoubleToUInt64Bits(x);
        UInt128 mantissa = (bits & ((1UL << 52) - 1)) | (1UL << 52);

        // Earlier digits of 1/π add only whole turns. The product is x/π modulo 2, with 127 bits after the point.
        var first = (int)(bits >> 52) - 1075 + 63;
        var halfTurns =
            ((mantissa * Digits(first)) << 64)
            + (mantissa * Digits(first + 64))
            + ((mantissa * Digits(first + 128)) >> 64);
        halfTurns += (UInt128)quarterTurns << 126;
        var isOdd = (halfTurns + (UInt128.One << 126)) >> 127 != 0;
        var rest = (Int128)(halfTurns << 1);
        var high = (double)rest;
        var low = (double)(rest - (Int128)high);
        var angle = Math.ScaleB(Math.FusedMultiplyAdd(high, Math.PI, (high * PiMiddle) + (low * Math.PI)), -128);
        return isOdd ? -angle : angle;

        static ulong Digits(int from) =>
            (ulong)(new UInt128(InversePi[from >> 6], InversePi[(from >> 6) + 1]) >> (64 - (from & 63)));
    }
}
