namespace Dunlin.Engine;

/// <summary>
/// The search distribution of CMA-ES and its update, with negative weights, as in Hansen's tutorial (arXiv:1604.00772).
/// A Cholesky factor stands in for the eigenvectors: it needs no iteration, so it gives the same bits everywhere.
/// </summary>
internal sealed class Gaussian
{
    /// <summary>Beyond this a full covariance takes too long both to learn and to compute, and only its diagonal is kept.</summary>
    public const int MostCorrelated = 150;

    private readonly int _n,
        _factorEvery;
    private readonly double[] _weights,
        _stepPath,
        _shapePath;
    private readonly double _mass,
        _stepRate,
        _stepDamping,
        _pathRate,
        _rankOne,
        _rankMu,
        _normalLength;
    private readonly Triangle _covariance,
        _factor;
    private double _step;
    private int _generation;

    public Gaussian(double[] mean, double step, int size)
    {
        var n = _n = mean.Length;
        (Mean, _step, Size, _stepPath, _shapePath) = (mean, step, size, new double[n], new double[n]);
        (_covariance, _factor) = (new(n, 1, n > MostCorrelated), new(n, 1, n > MostCorrelated));

        double[] raw = [.. Enumerable.Range(1, size).Select(rank => LaneMath.Log((size + 1.0) / (2 * rank)))];
        double[] good = [.. raw.Where(weight => weight > 0)],
            bad = [.. raw.Where(weight => weight < 0)];
        _mass = good.Sum() * good.Sum() / Vectors.SquaredLength(good);
        _stepRate = (_mass + 2) / (n + _mass + 5);
        _stepDamping = 1 + _stepRate + (2 * Math.Max(0, Math.Sqrt((_mass - 1) / (n + 1)) - 1));
        _pathRate = (4 + (_mass / n)) / (n + 4 + (2 * _mass / n));
        var haste = n > MostCorrelated ? (n + 2) / 3.0 : 1;
        _rankOne = haste * 2 / (((n + 1.3) * (n + 1.3)) + _mass);
        _rankMu = Math.Min(
            1 - _rankOne,
            haste * 2 * (0.25 + _mass - 2 + (1 / _mass)) / (((n + 2.0) * (n + 2)) + _mass)
        );
        var badMass = bad.Sum() * bad.Sum() / Vectors.SquaredLength(bad);
        var against = Math.Min(
            Math.Min(1 + (_rankOne / _rankMu), 1 + (2 * badMass / (_mass + 2))),
            (1 - _rankOne - _rankMu) / (n * _rankMu)
        );
        var (forSum, againstSum) = (good.Sum(), -bad.Sum());
        _weights = [.. raw.Select(weight => weight > 0 ? weight / forSum : against * weight / againstSum)];
        _normalLength = Math.Sqrt(n) * (1 - (0.25 / n) + (1 / (21.0 * n * n)));
        _factorEvery = (int)Math.Max(1, 0.1 / (n * (_rankOne + _rankMu)));
    }

    public double[] Mean { get; }

    public int Size { get; }

    public double Step => _step;

    /// <summary>Whether rounding has made the covariance useless.</summary>
    public bool HasCollapsed { get; private set; }

    public double Deviation(int coordinate) => _step * Math.Sqrt(_covariance[coordinate, coordinate]);

    /// <summary>The point that a standard normal vector stands for, about some centre.</summary>
    public double[] Colour(ReadOnlySpan<double> z, ReadOnlySpan<double> centre)
    {
        double[] x = [.. centre];
        Vectors.AddScaled(x, _step, _factor.Times(z));
        return x;
    }

    /// <summary>The inverse of <see cref="Colour"/>.</summary>
    public double[] Whiten(ReadOnlySpan<double> x, ReadOnlySpan<double> centre) => _factor.Under(Offset(x, centre));

    /// <summary>Keeps a coordinate from narrowing below a deviation.</summary>
    public void Widen(int coordinate, double least) =>
        _covariance[coordinate, coordinate] = Math.Max(
            _covariance[coordinate, coordinate],
            least * least / (_step * _step)
        );

    /// <summary>Learns from a generation, best first. Points that were not drawn from it are shortened to a likely length.</summary>
    public void Update(IReadOnlyList<double[]> ranked)
    {
        double[] shift = new double[_n],
            whiteShift = new double[_n];
        var offsets = new (double[] Y, double Weight)[Size];
        for (var rank = 0; rank < Size; rank++)
        {
            var (y, weight) = (Offset(ranked[rank], Mean), _weights[rank]);
            var z = _factor.Under(y);
            var squared = Math.Max(1e-300, Vectors.SquaredLength(z));
            var shortened = Math.Min(1, (Math.Sqrt(_n) + 3) / Math.Sqrt(squared));
            offsets[rank] = (y, weight > 0 ? weight * shortened * shortened : weight * _n / squared);
            Vectors.AddScaled(shift, Math.Max(0, weight) * shortened, y);
            Vectors.AddScaled(whiteShift, Math.Max(0, weight) * shortened, z);
        }

        Vectors.AddScaled(Mean, _step, shift);
        Follow(_stepPath, _stepRate, whiteShift, 1);
        var length = Math.Sqrt(Vectors.SquaredLength(_stepPath));

        // While the step is growing fast, the path would stretch the covariance to do the step's job.
        var isSteady =
            length / Math.Sqrt(1 - LaneMath.Pow(1 - _stepRate, 2.0 * ++_generation))
            < (1.4 + (2.0 / (_n + 1))) * _normalLength;
        Follow(_shapePath, _pathRate, shift, isSteady ? 1 : 0);
        _covariance.Scale(
            1 - (_rankOne * (isSteady ? 1 : 1 - (_pathRate * (2 - _pathRate)))) - (_rankMu * _weights.Sum())
        );
        _covariance.AddOuter(_rankOne, _shapePath);
        foreach (var (y, weight) in offsets)
            _covariance.AddOuter(_rankMu * weight, y);
        _step *= LaneMath.Exp(Math.Min(1, _stepRate / _stepDamping * ((length / _normalLength) - 1)));
        if (_generation % _factorEvery == 0)
            HasCollapsed = !_factor.Factor(_covariance);
    }

    public void Sync(SavedState state)
    {
        state.Sync(Mean);
        state.Sync(_stepPath);
        state.Sync(_shapePath);
        state.Sync(ref _step);
        state.Sync(ref _generation);
        _covariance.Sync(state);
        _factor.Sync(state);
    }

    private double[] Offset(ReadOnlySpan<double> x, ReadOnlySpan<double> centre)
    {
        var y = new double[_n];
        for (var j = 0; j < _n; j++)
            y[j] = (x[j] - centre[j]) / _step;
        return y;
    }

    private void Follow(double[] path, double rate, double[] shift, double share)
    {
        Vectors.Scale(path, 1 - rate);
        Vectors.AddScaled(path, share * Math.Sqrt(rate * (2 - rate) * _mass), shift);
    }
}
