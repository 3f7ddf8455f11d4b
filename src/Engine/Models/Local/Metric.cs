namespace Dunlin.Engine;

/// <summary>
/// How a trust region measures displacements along the ordered axes. It follows the curvature of the models, so that a
/// narrow valley looks round, and a variable that does not matter counts for little. No direction is stretched.
/// </summary>
internal sealed class Metric
{
    // A model's Hessian is rough, so it is averaged over some steps.
    private const double LearningRate = 0.2;

    // A power of 0.5 would follow the curvature fully, and trust its errors as much.
    private const double Power = 0.35;
    private const double LeastCurvatureShare = 1e-3;

    // The smoothed curvature, with a trace of 1 for each axis.
    private readonly double[][] _curvature;

    // An orthogonal basis. A displacement's coordinates in it are its dot products with these rows.
    private readonly double[][] _rows;

    public Metric(int[] axes)
    {
        var dimension = axes.Length;
        Axes = axes;
        _curvature = [.. Enumerable.Range(0, dimension).Select(_ => new double[dimension])];
        _rows = [.. _curvature.Select(_ => new double[dimension])];
        Weights = new double[dimension];
        Reset();
    }

    /// <summary>The length of a unit step along each axis.</summary>
    public double[] Weights { get; }

    /// <summary>The ordered axes of the unit space.</summary>
    public int[] Axes { get; }

    /// <summary>The first place less the second, along the <see cref="Axes"/>.</summary>
    public double[] Between(double[] first, double[] second) => UnitSpace.Between(first, second, Axes);

    public double Distance(double[] first, double[] second) => Vectors.Length(Apply(Between(first, second)));

    public double[] Apply(double[] displacement)
    {
        var measured = new double[displacement.Length];
        for (var row = 0; row < measured.Length; row++)
            measured[row] = Vectors.Dot(displacement, _rows[row]);
        return measured;
    }

    /// <summary>The transpose of <see cref="Apply"/>, which takes a gradient back to the axes.</summary>
    public double[] PullBack(double[] gradient)
    {
        var alongAxes = new double[gradient.Length];
        for (var row = 0; row < gradient.Length; row++)
            Vectors.AddScaled(alongAxes, gradient[row], _rows[row]);
        return alongAxes;
    }

    /// <summary>The inverse of <see cref="Apply"/>.</summary>
    public double[] Undo(double[] measured) =>
        PullBack([.. measured.Zip(_rows, (length, row) => length / Vectors.SquaredLength(row))]);

    public void Reset()
    {
        for (var j = 0; j < _rows.Length; j++)
        {
            Array.Clear(_curvature[j]);
            Array.Clear(_rows[j]);
            _curvature[j][j] = 1;
            _rows[j][j] = 1;
            Weights[j] = 1;
        }
    }

    /// <summary>Moves towards a model's Hessian, which is overwritten. Curvature of either sign counts.</summary>
    public void Learn(double[][] hessian)
    {
        var (values, vectors) = Eigen.Of(hessian);
        var mean = values.Average(Math.Abs);
        if (!(mean > 0 && double.IsFinite(mean)))
            return;
        foreach (var (j, row) in _curvature.Index())
        {
            Vectors.Scale(row, 1 - LearningRate);
            foreach (var (value, vector) in values.Zip(vectors))
                Vectors.AddScaled(row, LearningRate * Math.Abs(value) / mean * vector[j], vector);
        }

        (values, vectors) = Eigen.Of([.. _curvature.Select(row => row.ToArray())]);
        var most = values.Max();
        for (var j = 0; j < _rows.Length; j++)
        {
            var length = LaneMath.Pow(Math.Max(LeastCurvatureShare, values[j] / most), Power);
            Vectors.Scaled(vectors[j], length).CopyTo(_rows[j], 0);
        }

        for (var j = 0; j < Weights.Length; j++)
            Weights[j] = Math.Sqrt(_rows.Sum(row => row[j] * row[j]));
    }

    public void Sync(SavedState state)
    {
        foreach (var row in _curvature.Concat(_rows))
            state.Sync(row);
        state.Sync(Weights);
    }
}
