using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>Test functions of any dimension that have one basin.</summary>
internal static class Unimodal
{
    private const double LargestProduct = 1e300;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Sphere(ReadOnlySpan<Lanes> x)
    {
        var sum = Lanes.Zero;
        foreach (var coordinate in x)
            sum = Fma(coordinate, coordinate, sum);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Rosenbrock(ReadOnlySpan<Lanes> x)
    {
        Lanes walls = Lanes.Zero,
            floor = Lanes.Zero,
            previous = x[0];
        foreach (var coordinate in x[1..])
        {
            Lanes across = Fma(previous, previous, -coordinate),
                along = previous - Lanes.One;
            walls = Fma(across, across, walls);
            floor = Fma(along, along, floor);
            previous = coordinate;
        }

        return Fma(All(100), walls, floor);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Step(ReadOnlySpan<Lanes> x)
    {
        var sum = Lanes.Zero;
        foreach (var coordinate in x)
        {
            var terrace = Vector512.Floor(coordinate + All(0.5));
            sum = Fma(terrace, terrace, sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Quartic(ReadOnlySpan<Lanes> x)
    {
        Lanes sum = Lanes.Zero,
            weight = Lanes.Zero;
        foreach (var coordinate in x)
        {
            var square = coordinate * coordinate;
            weight += Lanes.One;
            sum = Fma(weight * square, square, sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Schwefel12(ReadOnlySpan<Lanes> x)
    {
        Lanes sum = Lanes.Zero,
            running = Lanes.Zero;
        foreach (var coordinate in x)
        {
            running += coordinate;
            sum = Fma(running, running, sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Schwefel221(ReadOnlySpan<Lanes> x)
    {
        var largest = Lanes.Zero;
        foreach (var coordinate in x)
            largest = Max(largest, Vector512.Abs(coordinate));
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Schwefel222(ReadOnlySpan<Lanes> x)
    {
        Lanes sum = Lanes.Zero,
            product = Lanes.One;
        foreach (var coordinate in x)
        {
            sum += Vector512.Abs(coordinate);
            product *= Vector512.Abs(coordinate);
        }

        return sum
            + (
                Vector512.LessThanAll(product, All(LargestProduct))
                    ? product
                    : Select(Vector512.LessThan(product, All(LargestProduct)), product, SaturatedProduct(x))
            );
    }

    public static Landscape Elliptic(int dimension)
    {
        double[] weights =
        [
            .. Enumerable.Range(0, dimension).Select(index => Pow(1e6, index / Math.Max(1.0, dimension - 1))),
        ];
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (x) =>
        {
            var sum = Lanes.Zero;
            for (var index = 0; index < x.Length; index++)
                sum = Fma(x[index] * weights[index], x[index], sum);
            return sum;
        };
    }

    // An overflow would count as a failure. Logarithms also give the right product where it overflows only on the way.
    private static Lanes SaturatedProduct(ReadOnlySpan<Lanes> x)
    {
        var log = Lanes.Zero;
        foreach (var coordinate in x)
            log += Log(Vector512.Abs(coordinate));
        return Min(Exp(log), All(LargestProduct));
    }
}
