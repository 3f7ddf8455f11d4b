namespace Dunlin.Engine;

/// <summary>
/// Chooses points without a model: spread over the space at the start, and wherever a new one is needed.
/// </summary>
internal sealed class Design(Archive archive, SearchContext context, RandomStream random)
{
    private const int Candidates = 12;
    private const int MostCompared = 500;

    // The shares of each range, about its middle, in which the very first point and the other opening points lie.
    private const double FirstWidth = 0.2;
    private const double OpeningWidth = 0.4;

    private readonly UnitSpace _space = archive.Space;

    // All points of a discrete space before this one have been taken, or are not allowed.
    private long _enumerated;

    /// <summary>How many points the start has.</summary>
    public int Size => _space.Dimension + 2;

    /// <summary>
    /// The point, of some candidates, that is furthest from all samples and pending points (Mitchell's best candidate).
    /// Any number of such points is well spread, so the design depends on no budget.
    /// </summary>
    /// <param name="isOpening">Whether it is one of the first, which keep away from the bounds and within any start range.</param>
    public double[]? Spread(bool isOpening)
    {
        List<double[]> taken =
        [
            .. archive.Samples.Select(sample => sample.Unit).Concat(archive.Pending).TakeLast(MostCompared),
        ];

        // The middle of a range is the best guess of whoever chose it, and is near to every other place.
        var openingWidth = taken.Count == 0 ? FirstWidth : OpeningWidth;
        var width = isOpening ? openingWidth : 1;
        var furthest = Enumerable
            .Range(0, taken.Count == 0 ? 1 : Candidates)
            .Select(_ => archive.Allowed(Draw(width, isOpening), random))
            .OfType<double[]>()
            .Where(unit => archive.IsNew(_space.PointAt(unit)))
            .MaxBy(unit => taken.Select(other => WrappedDistance(unit, other, width)).Append(double.MaxValue).Min());
        return furthest is null ? AnyPoint() : _space.PointAt(furthest);
    }

    /// <summary>A new point as near to another as a few tries find one, or else <see cref="AnyPoint"/>.</summary>
    public double[]? Near(double[] point)
    {
        var moved = _space.UnitOf(point);
        for (var shift = 1e-12; shift < 1 && moved.Length > 0; shift *= 4)
        {
            var axis = random.Below(moved.Length);
            moved[axis] = _space.Shifted(axis, moved[axis], shift * random.Normal(), random);
            if (archive.Allowed(moved, random) is { } allowed && archive.IsNew(_space.PointAt(allowed)))
                return _space.PointAt(allowed);
        }

        return AnyPoint();
    }

    /// <summary>
    /// A point that is new and allowed, or null if the space has none left. Where no allowed point can be found it
    /// gives one that is not, of which the search is then told the violation.
    /// </summary>
    public double[]? AnyPoint()
    {
        const int MostProjections = 30;
        const int MostDraws = 1000;
        if (NextInGrid() is { } next)
            return next;
        var isUsedUp = context.Space.Size <= Coverage.MostPoints && archive.HasBegun;
        if (isUsedUp && !context.MayRepeat)
            return null;
        for (var draws = 1; ; draws++)
        {
            var drawn = draws <= MostProjections ? DrawWhereDefined() : _space.Draw(random);
            var unit = draws switch
            {
                < MostProjections => archive.Allowed(drawn, random),
                MostProjections => archive.Projection?.Approach(drawn, random),
                _ => drawn,
            };
            if (unit is not null && (isUsedUp || draws >= MostDraws || archive.IsNew(_space.PointAt(unit))))
                return _space.PointAt(unit);
        }
    }

    public void Sync(SavedState state) => state.Sync(ref _enumerated);

    /// <summary>
    /// In a discrete space that is not too large, the next point that is new and allowed; null if there is none.
    /// </summary>
    private double[]? NextInGrid()
    {
        var size = context.Space.Size;
        for (; size <= Coverage.MostPoints && _enumerated < size; _enumerated++)
        {
            var point = context.Space.PointAt(_enumerated);
            if (archive.IsNew(point) && archive.Projection?.Allows(_space.UnitOf(point)) != false)
                return point;
        }

        return null;
    }

    // A formula such as sqrt(x - 4.9) may be a number in only a corner of the space, and drawing costs next to nothing.
    private double[] DrawWhereDefined()
    {
        const int MostDraws = 500;
        var unit = _space.Draw(random);
        for (var draws = 1; draws < MostDraws && archive.Projection?.IsDefinedAt(unit) == false; draws++)
            unit = _space.Draw(random);
        return unit;
    }

    private double[] Draw(double width, bool isOpening)
    {
        if (isOpening && context.HasStartRange)
            return _space.UnitOf(context.Space.Decode([.. context.StartLow.Zip(context.StartHigh, random.Uniform)]));
        var unit = new double[_space.Dimension];
        for (var axis = 0; axis < unit.Length; axis++)
        {
            var share = _space.HasFewValues(axis) ? random.Uniform() : 0.5 + (width * (random.Uniform() - 0.5));
            unit[axis] = _space.Quantile(axis, share);
        }

        return unit;
    }

    // Measured as on a torus, or the furthest candidates would all lie at the bounds.
    private double WrappedDistance(double[] first, double[] second, double width)
    {
        var sum = 0.0;
        for (var axis = 0; axis < first.Length; axis++)
        {
            var gap = Math.Min(1, Math.Abs(first[axis] - second[axis]));
            gap = _space.IsDiscrete(axis) ? gap / 2 : Math.Min(gap, Math.Abs(width - gap));
            sum += gap * gap;
        }

        return sum;
    }
}
