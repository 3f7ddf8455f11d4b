namespace Dunlin.Engine;

/// <summary>
/// The logarithms of a <see cref="GaussianProcess"/>'s length scales and variances. They climb their posterior a few
/// steps at each fit, by Rprop (Riedmiller and Braun, 1993), and so follow the data as it grows.
/// </summary>
internal sealed class Hyperparameters
{
    // After a length scale for each axis come these.
    public const int AdditiveLengthPlace = 0;
    public const int AdditiveSharePlace = 1;
    public const int NoisePlace = 2;
    public const int TrendPlace = 3;
    private const int Others = 4;

    // About how far the logarithms of the length scales are expected to lie apart. The prior has heavy tails.
    private const double LengthSpread = 0.7;

    private readonly int _dimension;
    private readonly Prior _meanLength;
    private readonly Prior[] _others;
    private readonly double[] _logs;
    private readonly double[] _steps;
    private readonly double[] _lastSlopes;

    public Hyperparameters(int dimension, bool isNoisy)
    {
        _dimension = dimension;
        _meanLength = new(LaneMath.Log(0.3 * Math.Sqrt(dimension)), 1, -5, 5);
        _others =
        [
            new(LaneMath.Log(0.3), 1, -4, 1),
            new(-1, 3, -10, 10),
            isNoisy ? new(-4, 3, -14, 3) : new(-10, 4, -16, 0),
            new(-1, 3, -10, 8),
        ];
        _logs = [.. Enumerable.Repeat(_meanLength.Mean, dimension), .. _others.Select(prior => prior.Mean)];
        _steps = [.. _logs.Select(_ => 0.3)];
        _lastSlopes = new double[_logs.Length];
    }

    public int Count => _dimension + Others;

    /// <summary>
    /// The variance of the part that is a sum of functions of one variable each, beside 1 for the joint part.
    /// </summary>
    public double AdditiveShare => LaneMath.Exp(_logs[_dimension + AdditiveSharePlace]);

    /// <summary>The length scale of the additive part, as a share of that of the joint part.</summary>
    public double AdditiveLength => LaneMath.Exp(_logs[_dimension + AdditiveLengthPlace]);

    /// <summary>The variance of the part that is a bowl along each axis.</summary>
    public double Trend => LaneMath.Exp(_logs[_dimension + TrendPlace]);

    public double Noise => LaneMath.Exp(_logs[_dimension + NoisePlace]);

    public double Length(int axis) => LaneMath.Exp(_logs[axis]);

    /// <summary>Takes one step, given the slope of the log likelihood in each logarithm.</summary>
    public void Climb(double[] likelihoodSlopes)
    {
        // The length scales are drawn towards their own mean, so that they part only as far as the data insist.
        var mean = _logs.Take(_dimension).Average();
        for (var place = 0; place < _logs.Length; place++)
        {
            var isLength = place < _dimension;
            var prior = isLength ? _meanLength : _others[place - _dimension];
            var apart = (_logs[place] - mean) / LengthSpread;
            var priorSlope = isLength
                ? (prior.Slope(mean) / _dimension) - (apart / LengthSpread / Math.Sqrt(1 + (apart * apart)))
                : prior.Slope(_logs[place]);
            var slope = likelihoodSlopes[place] + priorSlope;
            if (!double.IsFinite(slope))
                continue;
            var agreement = slope * _lastSlopes[place];
            _steps[place] = Math.Clamp(
                _steps[place]
                    * (
                        agreement > 0 ? 1.3
                        : agreement < 0 ? 0.5
                        : 1
                    ),
                0.05,
                0.7
            );
            _logs[place] = Math.Clamp(_logs[place] + (Math.Sign(slope) * _steps[place]), prior.Least, prior.Most);
            _lastSlopes[place] = slope;
        }
    }

    public void Sync(SavedState state)
    {
        state.Sync(_logs);
        state.Sync(_steps);
        state.Sync(_lastSlopes);
    }

    /// <summary>A normal law within limits.</summary>
    private readonly record struct Prior(double Mean, double Deviation, double Least, double Most)
    {
        public double Slope(double value) => (Mean - value) / (Deviation * Deviation);
    }
}
