namespace Dunlin.Engine;

/// <summary>
/// The samples nearest to a centre, from which a <see cref="LocalModel"/> of the cost and of each constraint is fitted.
/// </summary>
internal sealed class Neighbourhood
{
    private const int MostSamples = 140;

    // Fewer samples than this are quick to factor, and each may change which kernel is best.
    private const int FewSamples = 70;

    // Rounding in the simulator and in the factorisation, as a share of each sample's prior variance.
    private const double Nugget = 1e-13;

    // Another kernel must raise the log likelihood by this much, so that chance alone does not change it.
    private const double LeastEvidence = 0.5;

    private readonly TaylorKernel.Products[][] _products;
    private readonly Dictionary<TaylorKernel, Cholesky> _factors = [];

    /// <param name="centre">A sample that worked.</param>
    /// <param name="others">Samples that worked, and that have the same choices and limits as the centre.</param>
    /// <param name="metric">What counts as near.</param>
    public Neighbourhood(Sample centre, IEnumerable<Sample> others, Metric metric)
    {
        Centre = centre;
        Metric = metric;

        // Twice what a quadratic needs leaves room for the higher terms.
        var coefficients = (Dimension + 1) * (Dimension + 2) / 2;
        var count = Math.Min((2 * coefficients) + 4, Math.Max(MostSamples, (2 * Dimension) + 20));
        var nearest = others
            .Select(sample => (Sample: sample, Distance: metric.Distance(sample.Unit, centre.Unit)))
            .Where(each => each.Distance > 0)
            .OrderBy(each => each.Distance)
            .Take(count)
            .ToList();
        Scale = nearest.Count > 0 ? nearest[nearest.Count / 2].Distance : 1;

        // Furthest first, so that the factorisation predicts each sample from those that are further out.
        nearest.Reverse();
        Samples = [.. nearest.Select(each => each.Sample)];
        Displacements = [.. Samples.Select(sample => DisplacementOf(sample.Unit))];
        _products = [.. Displacements.Select((each, row) => ProductsWith(each, Displacements[..(row + 1)]))];
    }

    public Sample Centre { get; }

    public Metric Metric { get; }

    public IReadOnlyList<Sample> Samples { get; }

    public Displacement[] Displacements { get; }

    /// <summary>The distance by the metric that is a displacement of 1.</summary>
    public double Scale { get; }

    public int Dimension => Metric.Axes.Length;

    public Displacement DisplacementOf(double[] unit)
    {
        var step = Metric.Between(unit, Centre.Unit);
        Vectors.Scale(step, 1 / Scale);
        var joint = Metric.Apply(step);
        for (var place = 0; place < step.Length; place++)
            step[place] *= Metric.Weights[place];
        return new(joint, step);
    }

    /// <summary>How many clearly different directions the samples within a reach of the centre span.</summary>
    public int DirectionsWithin(double reach)
    {
        const double LeastSine = 0.05;
        List<double[]> basis = [];
        foreach (var displacement in Enumerable.Reverse(Displacements))
        {
            var length = Math.Sqrt(displacement.SquaredLength);
            if (length * Scale > reach)
                break;
            double[] remainder = [.. displacement.Joint];
            foreach (var direction in basis)
                Vectors.AddScaled(remainder, -Vectors.Dot(remainder, direction), direction);
            var left = Vectors.Length(remainder);
            if (left > LeastSine * length)
                basis.Add(Vectors.Scaled(remainder, 1 / left));
        }

        return basis.Count;
    }

    /// <summary>
    /// Fits the cost and then each limit, each with the kernel and the warp under which it is most likely.
    /// </summary>
    /// <param name="lastKernels">Those of the last fit, from which the search for the best ones begins.</param>
    /// <param name="turn">Counts the fits.</param>
    public LocalModel[] FitAll(IReadOnlyList<TaylorKernel> lastKernels, long turn)
    {
        TaylorKernel LastKernel(int output) => output < lastKernels.Count ? lastKernels[output] : TaylorKernel.Usual;
        List<LocalModel> models = [Fit(sample => sample.Cost, origin: Centre.Cost, LastKernel(0), turn)];
        for (var limit = 0; limit < Centre.Limits.Length; limit++)
            models.Add(Fit(sample => sample.Limits[limit], origin: 0, LastKernel(limit + 1), turn));
        return [.. models];
    }

    /// <summary>
    /// The one of some places about which a kernel knows least, once the pending places have been evaluated too.
    /// </summary>
    public double[] LeastKnown(TaylorKernel kernel, IEnumerable<double[]> units, IEnumerable<double[]> pending)
    {
        // The factor grows by the pending places, so it no longer serves a fit.
        var factor = FactorOf(kernel);
        _factors.Remove(kernel);
        List<Displacement> known = [.. Displacements];
        foreach (var displacement in pending.Select(DisplacementOf).Where(each => each.SquaredLength > 0))
        {
            known.Add(displacement);
            factor.Append(RowOf(kernel, ProductsWith(displacement, known), displacement));
        }

        return units.MaxBy(unit =>
        {
            var displacement = DisplacementOf(unit);
            var covariances = Array.ConvertAll(ProductsWith(displacement, known), each => kernel.Covariance(each));
            factor.SolveLower(covariances);
            var prior = kernel.Covariance(TaylorKernel.Products.Of(displacement, displacement));
            return prior - Vectors.SquaredLength(covariances);
        })!;
    }

    private static TaylorKernel.Products[] ProductsWith(Displacement displacement, IReadOnlyList<Displacement> others)
    {
        var products = new TaylorKernel.Products[others.Count];
        for (var index = 0; index < products.Length; index++)
            products[index] = TaylorKernel.Products.Of(displacement, others[index]);
        return products;
    }

    private static double[] RowOf(TaylorKernel kernel, TaylorKernel.Products[] products, Displacement displacement)
    {
        var row = new double[products.Length];
        for (var column = 0; column < row.Length; column++)
            row[column] = kernel.Covariance(products[column]);
        row[^1] += (Nugget * row[^1]) + kernel.Remainder(displacement.SquaredLength);
        return row;
    }

    private LocalModel Fit(Func<Sample, double> output, double origin, TaylorKernel kernel, long turn)
    {
        var choices = WarpsOf(output, origin);
        var (warped, likelihood) = MostLikely(kernel, choices);
        var canCompare = Samples.Count > Dimension + 2;
        var turns = Samples.Count < FewSamples ? TaylorKernel.Turns : 1;
        for (var last = turn + turns; canCompare && turn < last; turn++)
        {
            foreach (var other in kernel.Neighbours(turn))
            {
                var (otherWarped, otherLikelihood) = MostLikely(other, choices);
                if (!(otherLikelihood > likelihood + LeastEvidence))
                    continue;
                kernel = other;
                warped = otherWarped;
                likelihood = otherLikelihood;
            }
        }

        double[] weights = [.. warped.Rises];
        var factor = FactorOf(kernel);
        factor.SolveLower(weights);
        factor.SolveUpper(weights);
        Vectors.Scale(weights, warped.Unit);
        return new(this, kernel, warped.Warp, warped.AtCentre, weights);
    }

    /// <summary>An output as it is, and with the half of its values bent that lie furthest from an origin.</summary>
    private List<WarpedValues> WarpsOf(Func<Sample, double> output, double origin)
    {
        var atCentre = output(Centre);
        double[] values = [.. Samples.Select(output)];
        List<WarpedValues> choices = [new(Warp.Linear(atCentre), values, atCentre)];
        var sizes = values.Select(value => Math.Abs(value - origin)).Where(size => size > 0).Order().ToList();
        if (sizes.Count > Dimension + 2)
            choices.Add(new(new(origin, sizes[sizes.Count / 2]), values, atCentre));
        return choices;
    }

    private Cholesky FactorOf(TaylorKernel kernel)
    {
        if (!_factors.TryGetValue(kernel, out var factor))
            _factors[kernel] = factor = Cholesky.Of(
                _products.Select((row, index) => RowOf(kernel, row, Displacements[index]))
            );
        return factor;
    }

    private (WarpedValues Warped, double LogLikelihood) MostLikely(TaylorKernel kernel, List<WarpedValues> choices) =>
        choices
            .Select(warped => (warped, Likelihood: LogLikelihood(FactorOf(kernel), warped)))
            .MaxBy(each => each.Likelihood);

    // What matters is how well the nearer samples are predicted, so the further half is taken as given.
    private double LogLikelihood(Cholesky factor, WarpedValues warped)
    {
        double[] innovations = [.. warped.Rises];
        factor.SolveLower(innovations);
        var first = Math.Min(innovations.Length, Math.Max(Dimension, innovations.Length / 2));
        var count = innovations.Length - first;
        if (count == 0)
            return 0;
        var variance = Math.Max(1e-300, Vectors.SquaredLength(innovations.AsSpan(first)) / count);
        var likelihood = -count * ((LaneMath.Log(variance) / 2) + LaneMath.Log(warped.Unit));
        for (var row = first; row < innovations.Length; row++)
            likelihood += warped.LogSlopes[row] - LaneMath.Log(factor.Diagonal(row));
        return likelihood;
    }

    /// <summary>
    /// How far each sample's warped value lies above the centre's, as a share of the largest such rise.
    /// </summary>
    private sealed class WarpedValues
    {
        public WarpedValues(Warp warp, double[] values, double atCentre)
        {
            Warp = warp;
            AtCentre = warp.Apply(atCentre);
            Rises = [.. values.Select(value => warp.Apply(value) - AtCentre)];
            Unit = Rises.Select(Math.Abs).Append(1e-300).Max();
            Vectors.Scale(Rises, 1 / Unit);
            LogSlopes = [.. values.Select(warp.LogSlope)];
        }

        public Warp Warp { get; }

        public double AtCentre { get; }

        public double[] Rises { get; }

        public double Unit { get; }

        public double[] LogSlopes { get; }
    }
}
