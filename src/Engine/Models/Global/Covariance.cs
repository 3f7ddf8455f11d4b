using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>
/// The prior covariance of a function's values in the unit space, as a sum of parts whose sizes are learnt: a Matérn
/// 5/2 kernel with a length scale for each axis, a sum of kernels of one axis each, a bowl along each axis, and a
/// constant.
/// </summary>
internal sealed class Covariance
{
    private const double Constant = 1;

    private readonly double[] _inverseSquaredLengths;
    private readonly double[] _bowlWeights;
    private readonly double _additiveShare;
    private readonly double _additiveRate;
    private readonly double _trend;

    public Covariance(UnitSpace space, Hyperparameters parameters)
    {
        var axes = Enumerable.Range(0, space.Dimension).ToList();
        _inverseSquaredLengths = [.. axes.Select(parameters.Length).Select(length => 1 / (length * length))];

        // An axis that matters little has a flat bowl too. The slopes leave out that a length scale acts here.
        var usual = _inverseSquaredLengths.Average();
        _bowlWeights = [.. axes.Select(axis => space.IsChoice(axis) ? 0 : _inverseSquaredLengths[axis] / usual)];
        _additiveShare = parameters.AdditiveShare / space.Dimension;
        _additiveRate = 1 / (4 * parameters.AdditiveLength * parameters.AdditiveLength);
        _trend = parameters.Trend / space.Dimension;
    }

    /// <summary>The covariances of eight places with another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Between(ReadOnlySpan<Lanes> block, double[] unit)
    {
        var squaredDistance = Lanes.Zero;
        var additive = Lanes.Zero;
        var trend = Lanes.Zero;
        for (var axis = 0; axis < unit.Length; axis++)
        {
            var square = SquaredGap(block[axis], unit[axis]) * _inverseSquaredLengths[axis];
            squaredDistance += square;
            var root = AdditiveRoot(square);
            additive += root * root;
            trend += Bowl(block[axis], unit[axis]) * _bowlWeights[axis];
        }

        var r = Vector512.Sqrt(squaredDistance * 5);
        var joint = (Lanes.One + r + (r * r * (1.0 / 3))) * LaneMath.Exp(-r);
        return joint + (additive * _additiveShare) + (trend * _trend) + LaneMath.All(Constant);
    }

    /// <summary>The variance at each of eight places.</summary>
    public Lanes Variance(ReadOnlySpan<Lanes> block)
    {
        var trend = Lanes.Zero;
        for (var axis = 0; axis < block.Length; axis++)
        {
            var centred = (block[axis] * 2) - Lanes.One;
            var square = centred * centred;
            trend += (square + (square * square)) * _bowlWeights[axis];
        }

        return LaneMath.All(1 + (_additiveShare * block.Length) + Constant) + (trend * _trend);
    }

    /// <summary>
    /// Adds the weighted slopes of <see cref="Between"/> in the logarithm of each hyperparameter but the noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(ReadOnlySpan<Lanes> block, double[] unit, Lanes weights, Span<Lanes> slopes)
    {
        var squaredDistance = Lanes.Zero;
        var additive = Lanes.Zero;
        var additiveSlope = Lanes.Zero;
        var trend = Lanes.Zero;
        for (var axis = 0; axis < unit.Length; axis++)
        {
            var square = SquaredGap(block[axis], unit[axis]) * _inverseSquaredLengths[axis];
            squaredDistance += square;
            var root = AdditiveRoot(square);
            additive += root * root;
            var lengthSlope = weights * root * root * (Lanes.One - root) * (4 * _additiveShare);
            additiveSlope += lengthSlope;
            slopes[axis] += lengthSlope;
            trend += Bowl(block[axis], unit[axis]) * _bowlWeights[axis];
        }

        var r = Vector512.Sqrt(squaredDistance * 5);
        var jointSlope = weights * (Lanes.One + r) * LaneMath.Exp(-r) * (5.0 / 3);
        for (var axis = 0; axis < unit.Length; axis++)
            slopes[axis] += jointSlope * SquaredGap(block[axis], unit[axis]) * _inverseSquaredLengths[axis];
        var others = slopes[unit.Length..];
        others[Hyperparameters.AdditiveLengthPlace] += additiveSlope;
        others[Hyperparameters.AdditiveSharePlace] += weights * additive * _additiveShare;
        others[Hyperparameters.TrendPlace] += weights * trend * _trend;
    }

    // Any two values of a choice are 1 apart.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes SquaredGap(Lanes places, double place)
    {
        var gap = places - LaneMath.All(place);
        return LaneMath.Min(gap * gap, Lanes.One);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Bowl(Lanes places, double place)
    {
        var product = ((places * 2) - Lanes.One) * ((place * 2) - 1);
        return product + (product * product);
    }

    // Its square is the rational quadratic kernel with α = 2, which needs no exponential.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes AdditiveRoot(Lanes squaredGap) => Lanes.One / (Lanes.One + (squaredGap * _additiveRate));
}
