namespace Dunlin.Engine;

/// <summary>
/// Fits a Gaussian process to each cost and each constraint, and carries their hyperparameters from fit to fit.
/// </summary>
internal sealed class GlobalModels(Archive archive, bool isNoisy)
{
    private const int MostLimitsModelled = 12;

    // With fewer samples than this, each may change the hyperparameters, and a step of them costs little.
    private const int FewSamples = 60;
    private const int ManySamples = 100;

    // For each cost, and then for each constraint.
    private readonly List<Hyperparameters> _parameters = [];
    private long _fits;
    private int _newSamples;

    public void CountNewSample() => _newSamples = Math.Min(FewSamples, _newSamples + 1);

    /// <param name="landmarks">At least one.</param>
    /// <param name="viability">Where the simulator works.</param>
    public Forecast Fit(List<Landmark> landmarks, Viability viability)
    {
        var objectives = landmarks[0].Sample.Costs.Length;
        List<GaussianProcess> costs = [];
        for (var objective = 0; objective < objectives; objective++)
        {
            var data = DataOf(landmarks, sample => sample.Costs[objective]);
            costs.Add(Fit(objective, data, origin: data.Min(datum => datum.Value), StepsForCost(data.Count)));
        }

        var limits = FitLimits(landmarks, firstOutput: objectives);
        _fits++;
        _newSamples = 0;
        return new(costs, limits, viability);
    }

    public void Sync(SavedState state)
    {
        state.Sync(ref _fits);
        state.Sync(ref _newSamples);
        state.Sync(_parameters, parameters =>
        {
            parameters ??= new(archive.Space.Dimension, isNoisy);
            parameters.Sync(state);
            return parameters;
        });
    }

    private static List<Datum> DataOf(IEnumerable<Landmark> landmarks, Func<Sample, double> output) =>
        [.. landmarks.Select(each => new Datum(each.Sample.Unit, output(each.Sample), each.Evaluations))];

    /// <summary>No warp, one that bends the largest quarter of the values, and one that bends most of them.</summary>
    private static IEnumerable<Warp> WarpsOf(List<Datum> data, double origin)
    {
        yield return Warp.Linear(origin);
        var sizes = data.Select(datum => Math.Abs(datum.Value - origin)).Where(size => size > 0).Order().ToList();
        if (sizes.Count < 4)
            yield break;
        yield return new(origin, sizes[sizes.Count * 3 / 4]);
        yield return new(origin, sizes[sizes.Count / 4]);
    }

    private int StepsForCost(int samples)
    {
        if (_newSamples == 0)
            return 0;
        if (samples < FewSamples)
            return Math.Min(4, 1 + _newSamples);
        return samples < ManySamples || _fits % 2 == 0 ? 1 : 0;
    }

    /// <summary>
    /// Models the constraints that have been broken most often. They take turns to learn their hyperparameters.
    /// </summary>
    private List<GaussianProcess> FitLimits(List<Landmark> landmarks, int firstOutput)
    {
        var comparable = landmarks.FindAll(each => archive.IsComparable(each.Sample));
        int Breaches(int limit) => comparable.Count(each => each.Sample.Limits[limit] > 0);
        var broken = Enumerable.Range(0, archive.LimitCount).Where(limit => Breaches(limit) > 0);
        List<GaussianProcess> models = [];
        foreach (var (place, limit) in broken.OrderByDescending(Breaches).Take(MostLimitsModelled).Index())
        {
            var data = DataOf(comparable, sample => sample.Limits[limit]);
            var steps = data.Count < FewSamples || (_fits + place) % 3 == 0 ? 1 : 0;
            models.Add(Fit(firstOutput + limit, data, origin: 0, steps));
        }

        return models;
    }

    private GaussianProcess Fit(int output, List<Datum> data, double origin, int steps)
    {
        while (_parameters.Count <= output)
            _parameters.Add(new(archive.Space.Dimension, isNoisy));
        var parameters = _parameters[output];
        while (true)
        {
            var model = new GaussianProcess(archive.Space, parameters, data, WarpsOf(data, origin));
            if (steps > 0)
                parameters.Climb(model.LikelihoodSlopes(parameters.Count));

            // The last step serves the next fit, which saves a factorisation.
            if (--steps <= 0)
                return model;
        }
    }
}
