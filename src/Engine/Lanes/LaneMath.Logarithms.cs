using System.Numerics;
using System.Runtime.CompilerServices;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Engine;

internal static unsafe partial class LaneMath
{
    private const double SmallestNormal = 2.2250738585072014e-308,
        TwoTo52 = 1L << 52,
        TwoTo60 = 1L << 60;
    private const long OneBits = 0x3FF0000000000000,
        RootHalfBits = 0x3FE6A09E667F3BCD,
        MantissaBits = (1L << 52) - 1;

    /// <summary>The natural logarithm, within 1 ulp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Log(Lanes x) => HasHalves ? Join(Log(Lower(x)), Log(Upper(x))) : Map(x, &Log);

    /// <inheritdoc cref="Log(Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Log(double x) => Log(Of(x))[0];

    /// <summary>The logarithm to base 2, within 1 ulp, and exact for powers of 2.</summary>
    public static Lanes Log2(Lanes x) => Map(x, &Log2);

    /// <inheritdoc cref="Log2(Lanes)"/>
    public static double Log2(double x) => Log2(Of(x))[0];

    /// <summary>The logarithm to base 10, within 1 ulp, and exact for powers of 10.</summary>
    public static Lanes Log10(Lanes x) => Map(x, &Log10);

    /// <inheritdoc cref="Log10(Lanes)"/>
    public static double Log10(double x) => Log10(Of(x))[0];

    /// <summary>x to the power y, within 1 ulp, with the special cases of IEEE 754.</summary>
    public static Lanes Pow(Lanes x, Lanes y) => Map(x, y, &Pow);

    /// <inheritdoc cref="Pow(Lanes, Lanes)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Pow(double x, double y) => Pow(Of(x), Of(y))[0];

    /// <summary>The cube root, within 1 ulp.</summary>
    public static Lanes Cbrt(Lanes x) => Map(x, &Cbrt);

    /// <inheritdoc cref="Cbrt(Lanes)"/>
    public static double Cbrt(double x) => Cbrt(Of(x))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Piece Log(Piece x)
    {
        var f = SplitTwos(x, out var twos) - Piece.One;
        var s = f / (f + Of(2));
        var z = s * s;
        var p = Fma(Of(0.14616878919029822), z, 0.15331686868638428);
        p = Fma(Fma(p, z, 0.1818289017031397), z, 0.22222211120449298);
        p = Fma(Fma(p, z, 0.2857142862606338), z, 0.3999999999989931);
        p = Fma(p, z, 0.666666666666667);

        // ln(1 + f) = 2 atanh s = f - s (f - z p)
        return WithLogLimits(x, Fma(twos, Of(Ln2), f + Fma(s, Fma(z, p, -f), twos * Ln2Low)));
    }

    internal static Piece Log2(Piece x) => LogTimes(x, Log2E, Log2ELow);

    internal static Piece Log10(Piece x) => LogTimes(x, 0.4342944819032518, 1.098319650216765e-17);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static Piece Pow(Piece x, Piece y)
    {
        var size = Vector.Abs(x);
        var log = WithLogLimits(size, LongLog(size, out var low));
        var power = ExpOfSum(y * log, Fma(y, low, ProductError(y, log)));
        power = Select(Vector.Equals(size, Piece.One) | Vector.Equals(y, Piece.Zero), Piece.One, power);

        var isWhole = Vector.Equals(Vector.Floor(y), y);
        var isOdd = Vector.AndNot(isWhole, Vector.Equals(Vector.Floor(y * 0.5) * 2, y));
        var isNegative = Vector.LessThan(x, Piece.Zero) & Vector.GreaterThan(x, Of(double.NegativeInfinity));
        return Select(Vector.AndNot(isNegative, isWhole), Of(double.NaN), Select(isOdd, power ^ SignBit(x), power));
    }

    internal static Piece Cbrt(Piece x)
    {
        // Scaled towards 1, so that the cube in Newton's step neither overflows nor underflows.
        var size = Vector.Abs(x);
        var scale = Select(Vector.LessThan(size, Piece.One), Of(TwoTo60), Of(1 / TwoTo60));
        var cube = size * (scale * scale * scale);
        var root = Exp(Log(cube) * (1.0 / 3));
        var square = root * root;
        root -= Fma(ProductError(root, root), root, Fma(square, root, -cube)) / (square * 3);
        return Select(IsPositiveAndFinite(size), (root / scale) ^ SignBit(x), x);
    }

    private static Piece LogTimes(Piece x, double factor, double factorLow)
    {
        var log = LongLog(x, out var low);
        return WithLogLimits(x, Fma(log, Of(factor), Fma(log, Of(factorLow), low * factor)));
    }

    /// <summary>The logarithm as a sum of two numbers, to about 64 bits: a power multiplies its error by up to 745.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece LongLog(Piece x, out Piece low)
    {
        var mantissa = SplitTwos(x, out var twos);
        Piece above = mantissa - Piece.One,
            below = mantissa + Piece.One;
        var s = above / below;
        var sLow = (Fma(-s, below, above) - (s * (mantissa - (below - Piece.One)))) / below;

        // 2 atanh s = 2s + 2s³/3 + s⁵ p
        var z = s * s;
        var zz = z * z;
        var p = Cubic(z, zz, 0.11723454509814604, 0.11706209953545593, 0.1333480567929862, 0.15384594944397145);
        p = Fma(p, zz * zz, Cubic(z, zz, 0.18181818335562422, 0.22222222221655138, 0.2857142857142937, 0.4));
        Piece cube = z * s,
            twoThirds = Of(2.0 / 3);
        var cubeLow = Fma(ProductError(s, s), s, ProductError(z, s));
        low = Fma(cubeLow, twoThirds, Fma(cube, Of(3.700743415417188e-17), ProductError(cube, twoThirds)));
        low = Fma(sLow + sLow, Fma(z + Piece.One, z, 1), low) + Fma(twos, Of(Ln2Low), ProductError(twos, Of(Ln2)));
        var sum = AddSmaller(twos * Ln2, s + s, ref low);
        sum = AddSmaller(sum, cube * twoThirds, ref low);
        var rest = Fma(cube * z, p, low);
        low = Piece.Zero;
        return AddSmaller(sum, rest, ref low);
    }

    /// <summary>Dekker's sum: what rounding takes from it is added to <paramref name="error"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece AddSmaller(Piece large, Piece small, ref Piece error)
    {
        var sum = large + small;
        error += large - sum + small;
        return sum;
    }

    /// <summary>Writes a positive x as result * 2^twos, with the result from √½ to √2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece SplitTwos(Piece x, out Piece twos)
    {
        var isSubnormal = Vector.LessThan(x, Of(SmallestNormal));
        var bits = Vector.AsVectorInt64(Select(isSubnormal, x * TwoTo60, x)) + Vector.Create(OneBits - RootHalfBits);
        twos =
            (Vector.AsVectorDouble(bits >>> 52) | Of(TwoTo52))
            - Select(isSubnormal, Of(TwoTo52 + 1023 + 60), Of(TwoTo52 + 1023));
        return Vector.AsVectorDouble((bits & Vector.Create(MantissaBits)) + Vector.Create(RootHalfBits));
    }

    // The root is NaN below 0, and keeps infinity and NaN.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece WithLogLimits(Piece x, Piece log) =>
        Vector.AllWhereAllBitsSet(IsPositiveAndFinite(x))
            ? log
            : Select(
                IsPositiveAndFinite(x),
                log,
                Select(Vector.Equals(x, Piece.Zero), Of(double.NegativeInfinity), Vector.SquareRoot(x))
            );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> IsPositiveAndFinite(Piece x) =>
        Vector.GreaterThan(x, Piece.Zero) & Vector.LessThan(x, Of(double.PositiveInfinity));
}
