namespace Dunlin.Engine;

/// <summary>Turns local models into places that the variables can take and the stated constraints allow.</summary>
internal sealed class LocalPlaces(Archive archive, Neighbourhood near, Subproblem subproblem, RandomStream random)
{
    private const int MostDirections = 48;
    private const int MostPendingModelled = 40;

    private readonly UnitSpace _space = archive.Space;
    private readonly Metric _metric = near.Metric;

    private IEnumerable<double[]> PendingAlike =>
        archive.Pending.Where(unit => _space.HaveSameChoices(unit, near.Centre.Unit));

    public bool IsPending(double[] unit, double within) =>
        PendingAlike.Any(pending => _metric.Distance(pending, unit) <= within);

    /// <summary>The best place by the models, or null if none is allowed.</summary>
    public double[]? Best()
    {
        var relaxed = subproblem.SolveRelaxed();
        if (_space.Ordered.Length == _space.Continuous.Length)
            return archive.Allowed(relaxed, random);

        // Each rounding costs a solve for the continuous variables, if there are any.
        return Roundings(relaxed, count: _space.Continuous.Length > 0 ? 6 : 40)
            .Distinct(PointComparer.Instance)
            .Select(unit => archive.Allowed(subproblem.SolveContinuous(unit), random))
            .OfType<double[]>()
            .Where(unit => archive.IsNew(_space.PointAt(unit)))
            .MaxBy(subproblem.Gain);
    }

    /// <summary>
    /// The new place at a distance from another that teaches the models most, or null if none is new and allowed.
    /// </summary>
    public double[]? MostInformative(double[] origin, double distance)
    {
        bool IsWorthwhile(double[] unit) =>
            UnitSpace.Distance(unit, origin) > distance / 10 && archive.IsNew(_space.PointAt(unit));

        // Both ends of a direction teach about as much, so the one is taken where the models expect more.
        double[]? BetterEnd(double[] direction)
        {
            var factor = distance / Vectors.Length(_metric.Apply(direction));
            double[][] ends = [Moved(origin, direction, factor), Moved(origin, direction, -factor)];
            var allowed = ends.Select(unit => archive.Allowed(unit, random)).OfType<double[]>();
            return allowed.Where(IsWorthwhile).MaxBy(unit => (ShouldWork(unit), subproblem.Gain(unit)));
        }

        List<double[]> places = [.. Directions().Select(BetterEnd).OfType<double[]>()];
        if (places.Exists(ShouldWork))
            places = places.FindAll(ShouldWork);
        var pending = PendingAlike.OrderBy(unit => UnitSpace.SquaredDistance(unit, origin)).Take(MostPendingModelled);
        return places.Count > 0 ? near.LeastKnown(subproblem.Cost.Kernel, places, pending) : null;
    }

    private bool ShouldWork(double[] unit) => subproblem.Edge?.Admits(unit) != false;

    /// <summary>The axes in turn, and as many directions that are uniform by the metric.</summary>
    private IEnumerable<double[]> Directions()
    {
        var dimension = _space.Ordered.Length;
        var firstAxis = random.Below(dimension);
        for (var pair = 0; pair < Math.Min(MostDirections / 2, 4 + dimension); pair++)
        {
            var alongAxis = new double[dimension];
            alongAxis[(firstAxis + pair) % dimension] = 1;
            yield return alongAxis;
            var draws = new double[dimension];
            random.FillNormal(draws);
            yield return _metric.Undo(draws);
        }
    }

    private double[] Moved(double[] origin, double[] direction, double factor)
    {
        double[] unit = [.. origin];
        foreach (var (place, axis) in _space.Ordered.Index())
            unit[axis] = _space.Snap(axis, unit[axis] + (factor * direction[place]));
        return unit;
    }

    /// <summary>
    /// The centre's own steps, the nearest ones, and some in which a few variables are a step further.
    /// </summary>
    private IEnumerable<double[]> Roundings(double[] relaxed, int count)
    {
        int[] stepped = [.. _space.Ordered.Where(_space.IsDiscrete)];
        double[] staying = [.. relaxed];
        foreach (var axis in stepped)
            staying[axis] = near.Centre.Unit[axis];
        yield return staying;
        var nearest = _space.Snap(relaxed);
        yield return nearest;
        for (var made = 0; made < count; made++)
        {
            double[] unit = [.. nearest];
            var forced = stepped[random.Below(stepped.Length)];
            foreach (var axis in stepped.Where(axis => axis == forced || random.Uniform() < 0.3))
            {
                // Mostly to the other side of the relaxed solution.
                var side = relaxed[axis] - nearest[axis];
                var isUpwards = side != 0 && random.Uniform() < 0.7 ? side > 0 : random.Below(2) == 0;
                unit[axis] = _space.Neighbour(axis, nearest[axis], isUpwards, random);
            }

            yield return unit;
        }
    }
}
