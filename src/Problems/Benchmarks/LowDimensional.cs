using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>Test functions that have a fixed dimension.</summary>
internal static class LowDimensional
{
    private static readonly double[] KowalikRates =
    [
        0.1957,
        0.1947,
        0.1735,
        0.1600,
        0.0844,
        0.0627,
        0.0456,
        0.0342,
        0.0323,
        0.0235,
        0.0246,
    ];
    private static readonly double[] KowalikDilutions = [0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16];

    private static readonly Well[] Wells3 =
    [
        new(1, [3, 10, 30], [0.3689, 0.1170, 0.2673]),
        new(1.2, [0.1, 10, 35], [0.4699, 0.4387, 0.7470]),
        new(3, [3, 10, 30], [0.1091, 0.8732, 0.5547]),
        new(3.2, [0.1, 10, 35], [0.03815, 0.5743, 0.8828]),
    ];

    // Other sources have 0.1451 for 0.1415, but this gives the minimum of Ling et al. (2008) to every digit.
    private static readonly Well[] Wells6 =
    [
        new(1, [10, 3, 17, 3.5, 1.7, 8], [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886]),
        new(1.2, [0.05, 10, 17, 0.1, 8, 14], [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991]),
        new(3, [3, 3.5, 1.7, 10, 17, 8], [0.2348, 0.1415, 0.3522, 0.2883, 0.3047, 0.6650]),
        new(3.2, [17, 8, 0.05, 10, 0.1, 14], [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381]),
    ];

    public static Lanes Easom(ReadOnlySpan<Lanes> x) =>
        Lanes.Zero - (Cos(x[0]) * Cos(x[1]) * Exp(-Square(x[0] - All(Math.PI)) - Square(x[1] - All(Math.PI))));

    public static Lanes Foxholes(ReadOnlySpan<Lanes> x)
    {
        var sum = All(1.0 / 500);
        for (var hole = 0; hole < 25; hole++)
        {
            Lanes across = Square(x[0] - All((16 * (hole % 5)) - 32)),
                along = Square(x[1] - All((16 * (hole / 5)) - 32));
            sum += Lanes.One / (All(hole + 1) + (across * across * across) + (along * along * along));
        }

        return Lanes.One / sum;
    }

    public static Lanes Kowalik(ReadOnlySpan<Lanes> x)
    {
        var sum = Lanes.Zero;
        for (var index = 0; index < KowalikRates.Length; index++)
        {
            var b = All(1 / KowalikDilutions[index]);
            sum += Square(All(KowalikRates[index]) - (x[0] * b * (b + x[1]) / Fma(b, b + x[2], x[3])));
        }

        return sum;
    }

    public static Lanes Schaffer(ReadOnlySpan<Lanes> x) => All(0.5) + Rings(x);

    public static Lanes FlippedSchaffer(ReadOnlySpan<Lanes> x) => All(0.5) - Rings(x);

    public static Lanes SixHumpCamel(ReadOnlySpan<Lanes> x)
    {
        Lanes first = Square(x[0]),
            second = Square(x[1]);
        return (Fma((first / 3) - All(2.1), first, All(4)) * first)
            + (x[0] * x[1])
            + ((second - Lanes.One) * second * 4);
    }

    public static Lanes Hartman3(ReadOnlySpan<Lanes> x) => Hartman(x, Wells3);

    public static Lanes Hartman6(ReadOnlySpan<Lanes> x) => Hartman(x, Wells6);

    private static Lanes Hartman(ReadOnlySpan<Lanes> x, Well[] wells)
    {
        var sum = Lanes.Zero;
        foreach (var well in wells)
        {
            var exponent = Lanes.Zero;
            for (var index = 0; index < x.Length; index++)
                exponent -= Square(x[index] - All(well.Centre[index])) * well.Steepness[index];
            sum -= Exp(exponent) * well.Depth;
        }

        return sum;
    }

    private static Lanes Rings(ReadOnlySpan<Lanes> x)
    {
        var square = Square(x[0]) + Square(x[1]);
        return (Square(Sin(Vector512.Sqrt(square))) - All(0.5)) / Square(Fma(All(0.001), square, Lanes.One));
    }

    private static Lanes Square(Lanes x) => x * x;

    private sealed record Well(double Depth, double[] Steepness, double[] Centre);
}
