namespace Dunlin.Engine;

/// <summary>
/// Looks for better basins, or better trade-offs, by the expected improvement under Gaussian processes of the whole
/// space.
/// </summary>
internal sealed class GlobalSearch(Archive archive, RandomStream random, bool isNoisy)
{
    private const int MostPendingModelled = 32;

    // The share of proposals that stay near the best points. A model of the whole space knows little of the scales
    // between its own and the trust region's, and would seldom look there.
    private const double RegionalShare = 0.3;

    private readonly UnitSpace _space = archive.Space;
    private readonly Sketch _sketch = new(archive, isNoisy);
    private readonly GlobalModels _models = new(archive, isNoisy);
    private readonly CandidateSearch _candidates = new(archive, random);

    // Under noise, the place whose predicted cost was least at the last fit.
    private double[] _believedBest = [];
    private long _proposals;

    public IReadOnlyList<Landmark> Landmarks => _sketch.Landmarks;

    private IReadOnlyList<double[]> Elite =>
        archive.TradeOffs.Count > 0 ? [.. archive.TradeOffs.Select(member => member.Position)]
        : _believedBest.Length > 0 ? [_believedBest]
        : [archive.Best!.Unit];

    /// <summary>Takes in a sample that the archive has, and that has not failed.</summary>
    public void Observe(Sample sample)
    {
        _sketch.Add(sample, Elite);
        _models.CountNewSample();
    }

    /// <summary>The most promising place, or null if none of its candidates was new and allowed.</summary>
    /// <param name="works">Whether a sample has a value that can be modelled.</param>
    /// <param name="isSettled">Whether the trust region has had all that the best basin holds.</param>
    public double[]? Propose(Func<Sample, bool> works, bool isSettled)
    {
        var forecast = Fit(works);
        forecast.Believe([.. archive.Pending.TakeLast(MostPendingModelled)]);

        // Every other proposal trusts the means more, since expected improvement alone explores too much for a small
        // budget.
        forecast.Boldness = _proposals++ % 2 == 0 ? 1 : 0.5;

        // A trade-off may lie far beyond the ends of the front, as where a cost comes in a few large steps.
        if (archive.TradeOffs.Count > 0 && _proposals % 3 == 0)
            forecast.Horizon =
            [
                .. Landmarks.Where(each => works(each.Sample)).Select(each => forecast.Standardise(each.Sample.Costs)),
            ];
        if (archive.TradeOffs.Count > 0 && _proposals % 6 == 0 && WithOneValue(forecast) is { } held)
            return held;
        var reach = random.Uniform() < RegionalShare ? random.LogUniform(0.01, 0.2) : 1;
        if (isSettled)
        {
            // Only a real gain is now worth an evaluation.
            forecast.Demand(reach * random.LogUniform(0.01, 1));
            if (_space.Choices.Length > 0 && random.Below(2) == 0)
                return WithAnotherChoice(forecast);
        }

        var elite = Elite;
        var centre = elite[random.Below(elite.Count)];

        // The edge is known only nearby, so some proposals may look beyond it.
        var edge = _proposals % 5 == 0 ? null : FailureEdge.Near(centre, archive, works);
        bool IsAcceptable(double[] unit) =>
            (edge is null || !_space.HaveSameChoices(unit, centre) || edge.Admits(unit)) && (isNoisy || IsNew(unit));
        return _candidates.Maximise(forecast.Promise, elite, reach, IsAcceptable);
    }

    /// <summary>Under noise, the place that is most surely good.</summary>
    public double[]? Recommend(Func<Sample, bool> works)
    {
        var forecast = Fit(works);

        // A place that is only just feasible would be found infeasible by half of its repeats.
        static double Worth(Forecast.Prediction each) =>
            (3 * each.LogChance) - each.Means[0] - (each.Deviations[0] / 2);
        return _candidates.Maximise(units => [.. forecast.Predict(units).Select(Worth)], Elite, reach: 1, _ => true);
    }

    public void Sync(SavedState state)
    {
        _sketch.Sync(state);
        _models.Sync(state);
        _believedBest = state.SyncRow(_believedBest);
        state.Sync(ref _proposals);
    }

    private bool IsNew(double[] unit) => archive.IsNew(_space.PointAt(unit));

    // A choice that was poor with the other variables as they were may be the best once they have been tuned to it.
    private double[]? WithAnotherChoice(Forecast forecast)
    {
        var axis = _space.Choices[random.Below(_space.Choices.Length)];
        var held = archive.Best!.Unit[axis];
        return _candidates.Maximise(forecast.Promise, Elite, reach: 1, unit => unit[axis] != held && IsNew(unit));
    }

    // Each value of a variable with few may have its own piece of the front, though its first samples were poor.
    private double[]? WithOneValue(Forecast forecast)
    {
        int[] axes = [.. _space.Discrete.Where(_space.HasFewValues)];
        if (axes.Length == 0)
            return null;
        var axis = axes[random.Below(axes.Length)];
        var value = _space.Quantile(axis, random.Uniform());
        var alike = Landmarks.Select(each => each.Sample.Unit).Where(unit => unit[axis] == value);
        List<double[]> moved = [.. Elite.Select(unit => unit.ToArray())];
        moved.ForEach(unit => unit[axis] = value);
        return _candidates.Maximise(forecast.Promise, [.. moved, .. alike], reach: 1, unit =>
            unit[axis] == value && IsNew(unit)
        );
    }

    private Forecast Fit(Func<Sample, bool> works)
    {
        List<Landmark> landmarks = [.. Landmarks.Where(each => works(each.Sample))];
        List<double[]> units = [.. landmarks.Select(each => each.Sample.Unit)];
        var failures = archive.Samples.Where(sample => !works(sample)).Select(sample => sample.Unit);
        var forecast = _models.Fit(landmarks, new(units, [.. failures], focus: Elite[0]));
        if (isNoisy)
        {
            // The best value that was seen is a lucky one, so the predictions stand in for the values.
            var feasible = units.Zip(forecast.Predict(units)).Where(each => each.Second.IsLikelyFeasible).ToList();
            forecast.Incumbents.AddRange(feasible.Select(each => each.Second.Means));
            _believedBest = feasible.Count > 0 ? feasible.MinBy(each => each.Second.Means[0]).First : [];
        }
        else if (archive.Best!.Score.IsFeasible)
        {
            forecast.Incumbents.AddRange(archive.BestCosts.Select(forecast.Standardise));
        }

        return forecast;
    }
}
