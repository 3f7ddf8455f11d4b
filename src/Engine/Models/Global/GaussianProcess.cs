using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>One output's value at a place, as the mean of some evaluations.</summary>
internal readonly record struct Datum(double[] Unit, double Value, double Evaluations);

/// <summary>
/// A Gaussian process fitted to one output over the whole space (Rasmussen and Williams, 2006, chapters 2 and 5). It
/// works on warped values with a mean of 0 and a deviation of 1.
/// </summary>
internal sealed class GaussianProcess
{
    private readonly List<double[]> _units;
    private readonly IReadOnlyList<Datum> _data;
    private readonly LaneMatrix _blocks;
    private readonly Covariance _covariance;
    private readonly Cholesky _factor = new();
    private readonly double _noise;
    private readonly Standardised _values;
    private readonly double[] _weights;
    private readonly double _variance;
    private Lanes[] _scratch = [];

    /// <summary>Fits the data under whichever of some warps makes them most likely.</summary>
    public GaussianProcess(
        UnitSpace space,
        Hyperparameters parameters,
        IReadOnlyList<Datum> data,
        IEnumerable<Warp> warps
    )
    {
        _data = data;
        _units = [.. data.Select(datum => datum.Unit)];
        _blocks = Blocks(_units);
        _covariance = new(space, parameters);
        _noise = parameters.Noise;
        foreach (var (row, datum) in data.Index())
            Append(_blocks, row, datum.Unit, _noise / datum.Evaluations);

        _values = warps.Select(warp => new Standardised(warp, data)).MaxBy(LogLikelihood)!;
        _weights = [.. _values.Values];
        _factor.SolveLower(_weights);
        _variance = Math.Max(1e-12, Vectors.SquaredLength(_weights) / data.Count);
        _factor.SolveUpper(_weights);
    }

    /// <summary>Places side by side, in blocks of eight.</summary>
    public static LaneMatrix Blocks(IReadOnlyList<double[]> units)
    {
        var blocks = new LaneMatrix(units.Count, units[0].Length);
        for (var row = 0; row < units.Count; row++)
            blocks.Write(row, units[row]);
        return blocks;
    }

    /// <summary>A value on the scale of the predictions.</summary>
    public double Standardise(double value) => _values.Of(value);

    /// <summary>
    /// Takes it that some places will give what it predicts, which leaves the means and shrinks the deviations near
    /// them.
    /// </summary>
    public void Believe(IEnumerable<double[]> pending)
    {
        var first = _units.Count;
        _units.AddRange(pending);
        var blocks = Blocks(_units);
        for (var row = first; row < _units.Count; row++)
            Append(blocks, row, _units[row], _noise);
    }

    /// <summary>
    /// The mean and the deviation at each place. The deviation is that of the function, without its noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Mean, double Deviation)[] Predict(LaneMatrix places, int count)
    {
        if (_scratch.Length != _units.Count)
            _scratch = new Lanes[_units.Count];
        var predictions = new (double, double)[count];
        for (var block = 0; block < places.Blocks; block++)
        {
            var means = Lanes.Zero;
            for (var row = 0; row < _scratch.Length; row++)
                _scratch[row] = _covariance.Between(places[block], _units[row]);
            for (var row = 0; row < _weights.Length; row++)
                means += _scratch[row] * _weights[row];
            _factor.SolveLower(_scratch);
            var left = _covariance.Variance(places[block]);
            foreach (var explained in _scratch)
                left -= explained * explained;
            var deviations = Vector512.Sqrt(LaneMath.Max(left * _variance, LaneMath.All(1e-18)));
            for (var lane = 0; lane < Math.Min(Lanes.Count, count - (block * Lanes.Count)); lane++)
                predictions[(block * Lanes.Count) + lane] = (means[lane], deviations[lane]);
        }

        return predictions;
    }

    /// <summary>
    /// The slope of the log likelihood in the logarithm of each hyperparameter: ½ tr((α αᵀ / σ² − K⁻¹) ∂K).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] LikelihoodSlopes(int count)
    {
        var inverse = _factor.Inverse();
        var slopes = new Lanes[count];
        var noiseSlope = 0.0;
        var weights = new double[_blocks.Blocks * Lanes.Count];
        for (var row = 0; row < _weights.Length; row++)
        {
            // Each pair below the diagonal stands for two.
            for (var column = 0; column <= row; column++)
                weights[column] = (_weights[row] * _weights[column] / _variance) - inverse[row][column];
            weights[row] /= 2;
            noiseSlope += weights[row] * _noise / _data[row].Evaluations;
            for (var block = 0; block <= row / Lanes.Count; block++)
                _covariance.AddSlopes(
                    _blocks[block],
                    _units[row],
                    Vector512.Create(weights, block * Lanes.Count),
                    slopes
                );
        }

        var sums = Array.ConvertAll(slopes, Vectors.SumInOrder);
        sums[_blocks.Columns + Hyperparameters.NoisePlace] = noiseSlope;
        return sums;
    }

    private void Append(LaneMatrix blocks, int row, double[] unit, double noise)
    {
        var covariances = new double[LaneMatrix.BlocksFor(row + 1) * Lanes.Count];
        for (var block = 0; block <= row / Lanes.Count; block++)
            _covariance.Between(blocks[block], unit).CopyTo(covariances, block * Lanes.Count);
        covariances[row] += noise;
        _factor.Append(covariances);
    }

    // Up to terms that are the same for every warp.
    private double LogLikelihood(Standardised values)
    {
        double[] innovations = [.. values.Values];
        _factor.SolveLower(innovations);
        var squares = Math.Max(1e-300, Vectors.SquaredLength(innovations));
        return values.LogSlope - (innovations.Length * LaneMath.Log(squares) / 2);
    }

    private sealed class Standardised
    {
        private readonly Warp _warp;
        private readonly double _mean;
        private readonly double _spread;

        public Standardised(Warp warp, IReadOnlyList<Datum> data)
        {
            _warp = warp;
            double[] warped = [.. data.Select(datum => warp.Apply(datum.Value))];
            _mean = warped.Sum(value => value / warped.Length);

            // The mean distance, as squares of large values would overflow.
            var spread = warped.Sum(value => Math.Abs(value - _mean) / warped.Length);
            _spread = spread > 0 ? spread : 1;
            Values = [.. warped.Select(value => (value - _mean) / _spread)];
            LogSlope = data.Sum(datum => warp.LogSlope(datum.Value)) - (data.Count * LaneMath.Log(_spread));
        }

        public double[] Values { get; }

        public double LogSlope { get; }

        public double Of(double value) => (_warp.Apply(value) - _mean) / _spread;
    }
}
