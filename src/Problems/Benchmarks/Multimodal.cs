using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>Test functions of any dimension that have many local minima.</summary>
internal static class Multimodal
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Rastrigin(ReadOnlySpan<Lanes> x)
    {
        var sum = Lanes.Zero;
        foreach (var coordinate in x)
            sum += Fma(Ripple(coordinate), All(-10), coordinate * coordinate) + All(10);
        return IfFinite(sum, sum);
    }

    public static Landscape Griewank(int dimension)
    {
        double[] frequencies = [.. Enumerable.Range(1, dimension).Select(number => 1 / (Math.Tau * Math.Sqrt(number)))];
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (x) =>
        {
            Lanes squares = Lanes.Zero,
                product = Lanes.One;
            for (var index = 0; index < x.Length; index++)
            {
                squares = Fma(x[index], x[index], squares);
                product *= Ripple(x[index] * frequencies[index]);
            }

            return IfFinite(squares, (squares / 4000) - product + Lanes.One);
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Ackley(ReadOnlySpan<Lanes> x)
    {
        var share = 1.0 / x.Length;
        Lanes squares = Lanes.Zero,
            waves = Lanes.Zero;
        foreach (var coordinate in x)
        {
            squares = Fma(coordinate, coordinate, squares);
            waves += Ripple(coordinate);
        }

        return AckleyOfMeans(squares * share, (IfFinite(squares, waves) - All(x.Length)) * share);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Schwefel226(ReadOnlySpan<Lanes> x)
    {
        var sum = Lanes.Zero;
        foreach (var coordinate in x)
            sum = Fma(coordinate, SinTurns(Vector512.Sqrt(Vector512.Abs(coordinate)) * (-1 / Math.Tau)), sum);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Penalized(ReadOnlySpan<Lanes> x)
    {
        // Each ripple is weighted by the coordinate before it; the first has weight 1 and no bowl under it.
        Lanes sum = Lanes.Zero,
            walls = Lanes.Zero,
            weight = Lanes.One;
        foreach (var coordinate in x)
        {
            Lanes ripple = SinTurns(coordinate * 1.5),
                excess = Max(Vector512.Abs(coordinate) - All(5), Lanes.Zero);
            sum = Fma(weight * ripple, ripple, sum);
            weight = (coordinate - Lanes.One) * (coordinate - Lanes.One);
            sum += weight;
            excess *= excess;
            walls = Fma(excess, excess, walls);
        }

        var last = SinTurns(x[^1]);
        return Fma(All(100), walls, Fma(weight * last, last, sum) * 0.1);
    }

    // NaN where the sum shows that a coordinate may not be finite, as processors differ on its cosine.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes IfFinite(Lanes sum, Lanes value) => Fma(sum, Lanes.Zero, value);

    // Grouped so that the minimum is exactly 0. Kept apart so that no call forces the loop's sums out of their registers.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static Lanes AckleyOfMeans(Lanes square, Lanes waveLessOne) =>
        ((Lanes.One - Exp(Vector512.Sqrt(square) * -0.2)) * 20) + ((Lanes.One - Exp(waveLessOne)) * Math.E);
}
