namespace Dunlin.Engine;

/// <summary>
/// Fits a quadratic to the latest points, and proposes its minimum. On smooth problems that saves most of a search; where
/// its proposals keep failing it is fitted less and less often.
/// </summary>
internal sealed class QuadraticModel(int dimension)
{
    public const int MostDimensions = 60;

    // A fit with cross terms takes time as the sixth power of the dimension, so a large one is tried only a few times.
    private const int AlwaysCoupled = 14,
        MostCoupled = 32,
        LargeFits = 2;
    private readonly List<Candidate> _points = [];
    private int _pause,
        _wait,
        _largeFits;

    private bool MayCouple => dimension <= AlwaysCoupled || (dimension <= MostCoupled && _largeFits < LargeFits);

    public void Add(double[] share, double cost)
    {
        if (double.IsFinite(cost))
            _points.Add(new(share, new(0, cost)));
    }

    /// <summary>Says whether the last proposal was the best point so far.</summary>
    public void Judge(bool wasGood) => _wait = _pause = wasGood ? 0 : Math.Min(400, _pause + 1 + (_pause / 4));

    /// <summary>The model's minimum, or null. It is fitted in the coordinates in which the search distribution is round.</summary>
    public double[]? Propose(Gaussian gaussian)
    {
        _points.RemoveRange(0, Math.Max(0, _points.Count - Wanted(MayCouple)));
        var isCoupled = MayCouple && _points.Count > Terms(isCoupled: true) + 1;
        var isLarge = isCoupled && dimension > AlwaysCoupled;
        if (_points.Count < Terms(isCoupled: false) + 2 || ((_wait -= 2) > 0 && !isLarge))
            return null;
        _largeFits += isLarge ? 1 : 0;
        var ranked = _points.TakeLast(Wanted(isCoupled)).OrderBy(point => point.Score).ToList();
        var (centre, terms) = (ranked[0].Position, Terms(isCoupled));
        Triangle normal = new(terms, 0),
            factor = new(terms, 0);
        var right = new double[terms];
        foreach (var (rank, point) in ranked.Index())
        {
            var (row, weight) = (
                Features(gaussian.Whiten(point.Position, centre), isCoupled),
                20 - (19.0 * rank / ranked.Count)
            );
            normal.AddOuter(weight * weight, row);
            Vectors.AddScaled(right, weight * weight * (point.Score.Cost - ranked[0].Score.Cost), row);
        }

        return factor.Factor(normal) && Minimum(factor.Solve(right), isCoupled) is { } step && step.All(double.IsFinite)
            ? gaussian.Colour(step, centre)
            : null;
    }

    public void Sync(SavedState state)
    {
        state.Sync(_points);
        state.Sync(ref _pause);
        state.Sync(ref _wait);
        state.Sync(ref _largeFits);
    }

    private int Wanted(bool isCoupled) => (Terms(isCoupled) * 3 / 2) + 6;

    private int Terms(bool isCoupled) => 1 + dimension + (isCoupled ? dimension * (dimension + 1) / 2 : dimension);

    private double[] Features(double[] z, bool isCoupled)
    {
        List<double> row = [1, .. z];
        for (var i = 0; i < dimension; i++)
        {
            for (var j = i; j < (isCoupled ? dimension : i + 1); j++)
                row.Add(i == j ? z[i] * z[i] / 2 : z[i] * z[j]);
        }

        return [.. row];
    }

    // Where the model has no minimum, a ridge is added until it has.
    private double[]? Minimum(double[] coefficients, bool isCoupled)
    {
        Triangle curvature = new(dimension, 0, !isCoupled),
            factor = new(dimension, 0, !isCoupled);
        var next = 1 + dimension;
        for (var i = 0; i < dimension; i++)
        {
            for (var j = i; j < (isCoupled ? dimension : i + 1); j++)
                curvature[j, i] = coefficients[next++];
        }

        var size = Math.Sqrt(Vectors.SquaredLength(coefficients.AsSpan(1)));
        foreach (var ridge in (double[])[0, 1e-3, 1e-2, 0.1, 2])
        {
            if (factor.Factor(curvature, ridge * size))
                return factor.Solve([.. coefficients[1..(1 + dimension)].Select(slope => -slope)]);
        }

        return null;
    }
}
