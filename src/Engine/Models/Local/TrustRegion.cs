namespace Dunlin.Engine;

/// <summary>What a trust region expected of a point that it proposed.</summary>
/// <param name="Descent">Which descent proposed it.</param>
/// <param name="Length">Its distance from the centre.</param>
/// <param name="Gain">The predicted fall of the merit; 0 for a point that only improves the models.</param>
/// <param name="Merit">The merit of the centre at that time.</param>
internal readonly record struct Expectation(long Descent, double Length, double Gain = 0, double Merit = 0);

/// <summary>
/// Descends to the bottom of one basin after another, by steps that solve local models within a radius (after Powell's
/// BOBYQA and COBYLA). The models are fitted anew from the archive for each step, so every evaluation serves them.
/// </summary>
internal sealed class TrustRegion(Archive archive, RandomStream random)
{
    private const double LeastFirstRadius = 0.02;
    private const double LeastRadius = 1e-9;

    // A descent has converged when its models promise nothing, and rest on samples that are this near in every
    // direction.
    private const double FinalReach = 1e-3;

    // Samples within this many radii count as near.
    private const double NearRadii = 4;

    // The shares of its predicted gain that make a step a success, and a great one.
    private const double SuccessRatio = 0.1;
    private const double GrowthRatio = 0.7;

    // A descent in another basin is given up once it has narrowed, and is this many of its steps behind the best point.
    private const double HopelessSteps = 100;
    private const double NarrowRadius = 0.05;

    private readonly UnitSpace _space = archive.Space;
    private readonly Basins _basins = new(archive);
    private readonly Metric _metric = new(archive.Space.Ordered);

    // The last models' weights on the constraints in the merit function, and their kernels.
    private readonly List<double> _penalties = [];
    private readonly List<TaylorKernel> _kernels = [];
    private Sample? _centre;
    private double _radius;
    private long _descent;
    private long _fits;
    private bool _hasStepFailed;

    /// <summary>Whether it is refining the best point, and not some other basin.</summary>
    public bool IsAtBest
    {
        get
        {
            if (_centre is null || archive.Best is not { } best)
                return false;

            // The merit function may prefer a centre just outside a constraint to the best point just inside it.
            var isBesideBest = _centre.Limits.Length > 0 && IsWithin(NearRadii * _radius, best.Unit);
            return isBesideBest || !best.Score.Beats(_centre.Score);
        }
    }

    /// <summary>The next place to evaluate, or null if there is no basin left to descend.</summary>
    /// <param name="works">Whether a sample has a value that can be modelled.</param>
    /// <param name="tolerance">A gain in cost that is too small to pursue.</param>
    public (double[] Unit, Expectation Expected)? Propose(Func<Sample, bool> works, double tolerance)
    {
        const int MostDescents = 3;
        for (var descents = 0; descents < MostDescents; descents++)
        {
            if (_centre is null || !archive.IsComparable(_centre) || !works(_centre))
                Begin(_basins.NextStart(works));
            if (_centre is null)
                return null;
            if (Step(_centre, works, tolerance) is { } step)
                return step;
            _basins.Visit(_centre);
            _centre = null;
        }

        return null;
    }

    /// <summary>Learns from any sample, with what was expected of it if it was proposed here.</summary>
    public void Observe(Sample sample, bool isBest, Expectation? expected)
    {
        var isUsable = !sample.Score.IsFailure && archive.IsComparable(sample);
        var isOwn = _centre is not null && expected?.Descent == _descent;
        if (isOwn)
            AdaptRadius(expected!.Value, isUsable ? MeritOf(sample) : double.PositiveInfinity);
        if (!isUsable)
            return;
        if (isOwn || IsWithin(2 * _radius, sample.Unit))
            _centre = IsBetter(sample) ? sample : _centre;
        else if (isBest && (_centre is null || sample.Score.IsFeasible || IsBetter(sample)))
            Begin(sample);
    }

    public void Sync(SavedState state)
    {
        var hasCentre = _centre is not null;
        state.Sync(ref hasCentre);
        _centre = hasCentre ? archive.SyncSample(state, _centre) : null;
        state.Sync(ref _radius);
        state.Sync(ref _descent);
        state.Sync(ref _fits);
        state.Sync(ref _hasStepFailed);
        state.Sync(_penalties);
        state.Sync(_kernels);
        _metric.Sync(state);
        _basins.Sync(state);
    }

    private bool IsWithin(double reach, double[] unit) =>
        _centre is not null
        && _space.HaveSameChoices(unit, _centre.Unit)
        && _metric.Distance(unit, _centre.Unit) <= reach;

    private double MeritOf(Sample sample) => Subproblem.Merit(sample.Cost, sample.Limits, _penalties);

    private bool IsBetter(Sample sample) =>
        _penalties.Count > 0 ? MeritOf(sample) < MeritOf(_centre!) : sample.Score.Beats(_centre!.Score);

    private void Begin(Sample? start)
    {
        _centre = start;
        _descent++;
        _hasStepFailed = false;
        _penalties.Clear();
        if (start is null)
            return;

        // A new best point mostly lies further down the same valley, whose shape is still worth knowing.
        if (archive.Best!.Score.Beats(start.Score))
            _metric.Reset();
        var distances = archive.Samples.Select(sample => _metric.Distance(sample.Unit, start.Unit));
        var nearest = distances.Where(distance => distance > 0).Append(1).Min();
        var widest = 0.2 * Math.Sqrt(Math.Sqrt(_space.Ordered.Length));
        _radius = Math.Clamp(nearest, LeastFirstRadius, widest);
    }

    // The radius follows the step's own length, so that several steps that were under way at once do not compound.
    private void AdaptRadius(Expectation expected, double merit)
    {
        // A failure mostly corrects the edge, along which a descent must still be able to slide.
        if (double.IsPositiveInfinity(merit))
            _radius = Math.Clamp(0.9 * expected.Length, 0.7 * _radius, _radius);
        if (double.IsPositiveInfinity(merit) || expected.Gain == 0)
            return;
        var ratio = (expected.Merit - merit) / expected.Gain;
        if (ratio >= SuccessRatio)
        {
            var wanted = ratio > GrowthRatio ? 2 * expected.Length : expected.Length;
            _radius = Math.Min(Math.Sqrt(_space.Ordered.Length), Math.Max(_radius / 2, wanted));
            return;
        }

        _hasStepFailed = true;
        _radius = Math.Clamp(0.7 * expected.Length, 0.3 * _radius, _radius);
    }

    /// <summary>The next place of this descent, or null if the descent is over.</summary>
    private (double[] Unit, Expectation Expected)? Step(Sample centre, Func<Sample, bool> works, double tolerance)
    {
        if (_radius < LeastRadius || (!IsAtBest && _basins.IsNearFinishedBest(centre)))
            return null;
        var alike = archive.Samples.Where(sample => _space.HaveSameChoices(sample.Unit, centre.Unit));
        var near = new Neighbourhood(
            centre,
            alike.Where(sample => works(sample) && archive.IsComparable(sample)),
            _metric
        );
        var models = near.FitAll(_kernels, _fits++);
        _kernels.Clear();
        _kernels.AddRange(models.Select(model => model.Kernel));
        var subproblem = new Subproblem(archive, near, models, _radius, FailureEdge.Near(centre.Unit, archive, works));
        var step = Choose(near, subproblem, tolerance);

        // With constraints the shape that matters is not that of the cost alone.
        if (step is not null && centre.Limits.Length == 0 && near.Samples.Count > 2 * _space.Ordered.Length)
            _metric.Learn(subproblem.Cost.Hessian());
        return step;
    }

    private (double[] Unit, Expectation Expected)? Choose(Neighbourhood near, Subproblem subproblem, double tolerance)
    {
        var centre = near.Centre;
        var places = new LocalPlaces(archive, near, subproblem, random);
        (double[], Expectation)? SampleAround(double[] origin, double distance) =>
            places.MostInformative(origin, distance) is { } place ? (place, new(_descent, distance)) : null;

        // After a failed step the fault may lie with directions that no near sample covers.
        var isPoised = IsPoised(near, NearRadii * _radius);
        var needsSample = near.Samples.Count < _space.Ordered.Length || (_hasStepFailed && !isPoised);
        if (needsSample && SampleAround(centre.Unit, _radius) is { } repair)
        {
            _hasStepFailed = false;
            return repair;
        }

        var unit = places.Best();
        _penalties.Clear();
        _penalties.AddRange(subproblem.Penalties);
        var gain = unit is null ? 0 : subproblem.Gain(unit);
        var isHopeless = centre.Score.IsFeasible && HopelessSteps * gain < centre.Cost - archive.Best!.Cost;
        if (isHopeless && isPoised && _radius < NarrowRadius)
            return null;
        if (unit is not null && gain > (centre.Score.IsFeasible ? tolerance : 0))
        {
            var length = subproblem.LengthOf(unit);
            var isUnderWay = places.IsPending(unit, within: 0.3 * length);
            if (!isUnderWay && archive.IsNew(_space.PointAt(unit)))
                return (unit, new(_descent, length, gain, MeritOf(centre)));

            // Samples about the end of a step that is under way prepare the models for the next one.
            if (isUnderWay && SampleAround(unit, length * LaneMath.Exp(random.Uniform(-2, 0))) is { } ahead)
                return ahead;
        }

        if (IsPoised(near, FinalReach) || _radius <= FinalReach / 100)
            return null;
        _radius = Math.Min(_radius, Math.Max(_radius / 10, FinalReach / 2));
        return SampleAround(centre.Unit, _radius);
    }

    /// <summary>
    /// Whether the samples within a reach of the centre span every direction in which it can move freely.
    /// </summary>
    private bool IsPoised(Neighbourhood near, double reach) =>
        near.DirectionsWithin(reach) >= _space.Continuous.Length - (archive.Projection?.Equalities ?? 0);
}
