using System.Numerics;
using System.Runtime.CompilerServices;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Engine;

internal static unsafe partial class LaneMath
{
    /// <summary>The inverse tangent, within 3 ulp.</summary>
    public static Lanes Atan(Lanes x) => Map(x, &Atan);

    /// <inheritdoc cref="Atan(Lanes)"/>
    public static double Atan(double x) => Atan(Of(x))[0];

    /// <summary>The angle of the point (x, y), from -π to π, within 3 ulp.</summary>
    public static Lanes Atan2(Lanes y, Lanes x) => Map(y, x, &Atan2);

    /// <inheritdoc cref="Atan2(Lanes, Lanes)"/>
    public static double Atan2(double y, double x) => Atan2(Of(y), Of(x))[0];

    /// <summary>The inverse sine, within 4 ulp.</summary>
    public static Lanes Asin(Lanes x) => Map(x, &Asin);

    /// <inheritdoc cref="Asin(Lanes)"/>
    public static double Asin(double x) => Asin(Of(x))[0];

    /// <summary>The inverse cosine, within 4 ulp.</summary>
    public static Lanes Acos(Lanes x) => Map(x, &Acos);

    /// <inheritdoc cref="Acos(Lanes)"/>
    public static double Acos(double x) => Acos(Of(x))[0];

    internal static Piece Atan(Piece x) => Atan2(x, Piece.One);

    internal static Piece Asin(Piece x) => Atan2(x, OtherLeg(x));

    internal static Piece Acos(Piece x) => Atan2(OtherLeg(x), x);

    internal static Piece Atan2(Piece y, Piece x)
    {
        Piece rise = Vector.Abs(y),
            run = Vector.Abs(x);
        var isSteep = Vector.GreaterThan(rise, run);
        var slope = Select(isSteep, run, rise) / Select(isSteep, rise, run);

        // Two zeros and two infinities have an angle, though no quotient.
        slope = Select(Vector.Equals(rise, run), Select(Vector.Equals(rise, Piece.Zero), Piece.Zero, Piece.One), slope);
        var angle = AtanToOne(slope);
        angle = Select(isSteep, Of(Math.PI / 2) - (angle - Of(PiMiddle / 2)), angle);
        angle = Select(
            Vector.LessThan(Vector.AsVectorInt64(x), Vector<long>.Zero),
            Of(Math.PI) - (angle - Of(PiMiddle)),
            angle
        );
        return angle ^ SignBit(y);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece OtherLeg(Piece x) => Vector.SquareRoot(Fma(-x, x, 1));

    /// <summary>The inverse tangent of a slope from 0 to 1. Above tan π/8 it is measured from the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Piece AtanToOne(Piece slope)
    {
        var isHigh = Vector.GreaterThan(slope, Of(0.41421356));
        var x = Select(isHigh, (slope - Piece.One) / (slope + Piece.One), slope);
        var z = x * x;
        var p = Fma(Of(-0.01917642631554687), z, 0.039231282023743305);
        p = Fma(Fma(p, z, -0.050854367132677145), z, 0.058581464238093545);
        p = Fma(Fma(p, z, -0.06664511160859166), z, 0.0769218317048485);
        p = Fma(Fma(p, z, -0.09090904577248296), z, 0.11111111015234812);
        p = Fma(Fma(p, z, -0.14285714284666276), z, 0.19999999999995519);
        p = Fma(p, z, -0.3333333333333333);
        return Select(isHigh, Of(Math.PI / 4) + x + Fma(p * z, x, PiMiddle / 4), Fma(p * z, x, x));
    }
}
