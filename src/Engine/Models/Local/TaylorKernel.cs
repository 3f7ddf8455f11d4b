using System.Runtime.CompilerServices;

namespace Dunlin.Engine;

/// <summary>
/// A prior on a function's Taylor series about a centre, as the covariance of its rise at two displacements s and t.
/// With only the quadratic term it gives Powell's model of least Frobenius norm. The higher terms let a model bend, and
/// trust distant points less. It has no constant term, so it keeps its precision however near the points are.
/// </summary>
/// <param name="Bend">From 0, which is a quadratic: how fast the terms grow with their degree.</param>
/// <param name="Separability">From 0: how much more is expected of the powers of single variables than of their products.</param>
/// <param name="Roughness">From 0: how much of the function no polynomial follows.</param>
internal readonly record struct TaylorKernel(int Bend, int Separability, int Roughness)
{
    /// <summary>After so many turns, <see cref="Neighbours"/> has tried every respect.</summary>
    public const int Turns = 4;

    // The prior variance of the gradient, beside 1 for the curvature.
    private const double Slope = 10;

    // That of the curvature which all directions share, as they do near a minimum.
    private const double Bowl = 1;

    private static readonly double[] Bends = [0, 1e-5, 1e-3, 0.01, 0.1, 0.5, 3, 20];
    private static readonly double[] Separabilities = [1, 30, 1e4];
    private static readonly double[] Roughnesses = [0, 1e-4, 1e-2, 1];

    public static TaylorKernel Usual => new(Bend: 4, Separability: 0, Roughness: 0);

    /// <summary>
    /// The kernels that differ in one respect. Each costs a factorisation, so the respects take turns.
    /// </summary>
    public IEnumerable<TaylorKernel> Neighbours(long turn)
    {
        var kernel = this;
        IEnumerable<TaylorKernel> Bent(int by) =>
            [
                kernel with
                {
                    Bend = Math.Max(0, kernel.Bend - by),
                },
                kernel with
                {
                    Bend = Math.Min(Bends.Length - 1, kernel.Bend + by),
                },
            ];
        var others = (turn % Turns) switch
        {
            0 => Bent(by: 1),
            1 => Separabilities.Select((_, other) => kernel with { Separability = other }),
            2 => Bent(by: 2),
            _ => Roughnesses.Select((_, other) => kernel with { Roughness = other }),
        };
        return others.Where(other => other != kernel);
    }

    public double Covariance(in Products products)
    {
        var w = Bends[Bend];
        var p = products.Dot;
        var joint = p * p * Series(w * p);
        var separate = products.Squares + (w * (products.Cubes + (w * products.Fourths)));
        return (Slope * p) + (joint / Separabilities[Separability]) + separate + (Bowl * products.Lengths);
    }

    /// <summary>
    /// The variance of what the series leaves out at a displacement: the terms from the seventh degree, and the
    /// roughness.
    /// </summary>
    public double Remainder(double squaredLength)
    {
        var x = Bends[Bend] * squaredLength;
        var seventh = 0.01 * squaredLength * squaredLength * x * x * x * x * x;
        return (seventh / Separabilities[Separability]) + (Roughnesses[Roughness] * squaredLength);
    }

    /// <summary>
    /// A weighted sum of the covariances of s with some displacements, and its gradient in each form of s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, double[] Joint, double[] Axial) Sum(
        Displacement s,
        Displacement[] displacements,
        double[] weights,
        Moments moments
    )
    {
        var w = Bends[Bend];
        var separability = Separabilities[Separability];
        var value = Bowl * moments.Length * s.SquaredLength;
        var joint = Vectors.Scaled(s.Joint, 2 * Bowl * moments.Length);
        for (var index = 0; index < weights.Length; index++)
        {
            var t = displacements[index].Joint;
            var p = Vectors.Dot(s.Joint, t);
            var series = p * Series(w * p);
            var derivative = p * SeriesDerivative(w * p);
            value += weights[index] * p * (Slope + (series / separability));
            Vectors.AddScaled(joint, weights[index] * (Slope + (derivative / separability)), t);
        }

        var axial = new double[joint.Length];
        for (var j = 0; j < axial.Length; j++)
        {
            var x = s.Axial[j];
            var second = moments.Squares[j];
            var third = w * moments.Cubes[j];
            var fourth = w * w * moments.Fourths[j];
            value += x * x * (second + (x * (third + (x * fourth))));
            axial[j] = x * ((2 * second) + (x * ((3 * third) + (x * 4 * fourth))));
        }

        return (value, joint, axial);
    }

    // The terms of degree 2 to 6, over p². Their coefficients fall about as those of an exponential do.
    private static double Series(double x) => 1 + (x * (1 + (x * (0.5 + (x * (0.15 + (x * 0.03)))))));

    // The derivative of those terms in p, over p.
    private static double SeriesDerivative(double x) => 2 + (x * (3 + (x * (2 + (x * (0.75 + (x * 0.18)))))));

    /// <summary>All that any of these kernels needs to know of two displacements.</summary>
    internal readonly record struct Products(double Dot, double Squares, double Cubes, double Fourths, double Lengths)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Products Of(Displacement s, Displacement t)
        {
            var dot = 0.0;
            var squares = 0.0;
            var cubes = 0.0;
            var fourths = 0.0;
            for (var j = 0; j < s.Joint.Length; j++)
            {
                var product = s.Axial[j] * t.Axial[j];
                var square = product * product;
                dot += s.Joint[j] * t.Joint[j];
                squares += square;
                cubes += square * product;
                fourths += square * square;
            }

            return new(dot, squares, cubes, fourths, s.SquaredLength * t.SquaredLength);
        }
    }

    /// <summary>The weighted sums of the powers of some displacements, axis by axis.</summary>
    internal sealed class Moments
    {
        public Moments(int dimension, Displacement[] displacements, double[] weights)
        {
            Squares = new double[dimension];
            Cubes = new double[dimension];
            Fourths = new double[dimension];
            foreach (var (t, weight) in displacements.Zip(weights))
            {
                Length += weight * t.SquaredLength;
                for (var j = 0; j < dimension; j++)
                {
                    var square = t.Axial[j] * t.Axial[j];
                    Squares[j] += weight * square;
                    Cubes[j] += weight * square * t.Axial[j];
                    Fourths[j] += weight * square * square;
                }
            }
        }

        public double[] Squares { get; }

        public double[] Cubes { get; }

        public double[] Fourths { get; }

        public double Length { get; }
    }
}
