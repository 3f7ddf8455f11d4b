namespace Dunlin.Engine;

/// <summary>
/// What the global models expect of places: how much they would improve on the best, if they work and are feasible.
/// </summary>
internal sealed class Forecast
{
    private readonly IReadOnlyList<GaussianProcess> _costs;
    private readonly IReadOnlyList<GaussianProcess> _limits;
    private readonly Viability _viability;

    public Forecast(IReadOnlyList<GaussianProcess> costs, IReadOnlyList<GaussianProcess> limits, Viability viability)
    {
        _costs = costs;
        _limits = limits;
        _viability = viability;
    }

    /// <summary>
    /// The feasible costs to improve on, on the models' scales. With none, only feasibility is sought.
    /// </summary>
    public List<double[]> Incumbents { get; } = [];

    /// <summary>A factor on the deviations. Below 1 it favours what is predicted over what is unknown.</summary>
    public double Boldness { get; set; } = 1;

    /// <summary>Costs, on the models' scales, out to which an extension of the front counts as a gain.</summary>
    public IReadOnlyList<double[]> Horizon { get; set; } = [];

    public double[] Standardise(double[] costs) => [.. _costs.Zip(costs, (model, cost) => model.Standardise(cost))];

    /// <summary>Counts only what improves on the best cost by more than a margin, on the models' scale.</summary>
    public void Demand(double margin)
    {
        foreach (var costs in Incumbents)
            costs[0] -= margin;
    }

    /// <summary>
    /// Takes it that pending places will give what is predicted, so that no proposal repeats their purpose.
    /// </summary>
    public void Believe(List<double[]> pending)
    {
        if (pending.Count == 0)
            return;
        Incumbents.AddRange(Predict(pending).Where(each => each.IsLikelyFeasible).Select(each => each.Means));
        foreach (var model in _costs.Concat(_limits))
            model.Believe(pending);
    }

    public Prediction[] Predict(IReadOnlyList<double[]> units)
    {
        var blocks = GaussianProcess.Blocks(units);
        var costs = _costs.Select(model => model.Predict(blocks, units.Count)).ToList();
        var logChances = new double[units.Count];
        foreach (var model in _limits)
        {
            var bound = model.Standardise(0);
            foreach (var (index, (mean, deviation)) in model.Predict(blocks, units.Count).Index())
                logChances[index] += Normal.LogBelow(Math.Clamp((bound - mean) / deviation, -1e6, 1e6));
        }

        var predictions = new Prediction[units.Count];
        for (var index = 0; index < predictions.Length; index++)
        {
            var means = new double[costs.Count];
            var deviations = new double[costs.Count];
            for (var objective = 0; objective < means.Length; objective++)
                (means[objective], deviations[objective]) = costs[objective][index];
            predictions[index] = new(means, deviations, logChances[index] + _viability.LogChance(units[index]));
        }

        return predictions;
    }

    /// <summary>
    /// The logarithm of each place's expected improvement, times its chance of working and being feasible.
    /// </summary>
    public double[] Promise(IReadOnlyList<double[]> units)
    {
        var improvement = new Improvement(Incumbents, Horizon);
        return
        [
            .. Predict(units)
                .Select(each =>
                    each.LogChance + improvement.LogExpected(each.Means, Vectors.Scaled(each.Deviations, Boldness))
                ),
        ];
    }

    /// <param name="Means">Of each cost.</param>
    /// <param name="Deviations">Of each cost.</param>
    /// <param name="LogChance">Of working and being feasible.</param>
    internal readonly record struct Prediction(double[] Means, double[] Deviations, double LogChance)
    {
        public bool IsLikelyFeasible => LogChance > -0.7;
    }
}
