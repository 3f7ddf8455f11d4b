namespace Dunlin.Engine;

/// <summary>
/// The modelled problem within a trust region: the least modelled cost that meets every modelled and stated constraint.
/// The region is a ball by the metric or, where the simulator has constraints, a box.
/// </summary>
internal sealed class Subproblem
{
    // A step aims this far inside a constraint, in the unit space, so that rounding does not make it infeasible.
    private const double Clearance = 1e-11;

    // From an infeasible centre it also aims inside by this share of the violation, which outweighs the model's next
    // error.
    private const double Overshoot = 0.05;

    // Where the constraints cannot be met within the region, coming nearer to them outweighs any cost.
    private const double RestorationFactor = 1e4;

    private readonly Archive _archive;
    private readonly Metric _metric;
    private readonly Sample _centre;
    private readonly double _radius;
    private readonly LocalModel[] _limits;
    private readonly double[] _margins;

    /// <param name="archive">The trial's archive.</param>
    /// <param name="near">The samples about the centre.</param>
    /// <param name="models">Of the cost, and then of each of the centre's limits.</param>
    /// <param name="radius">How far the models are trusted.</param>
    /// <param name="edge">Where the simulator stops working, if that is nearby.</param>
    public Subproblem(Archive archive, Neighbourhood near, LocalModel[] models, double radius, FailureEdge? edge)
    {
        _archive = archive;
        _metric = near.Metric;
        _centre = near.Centre;
        _radius = radius;
        Edge = edge;
        Cost = models[0];
        _limits = models[1..];

        // A violation weighs at least as much as a move of the same length along the cost's gradient.
        var costSlope = SlopeOf(Cost) is > 0 and var steepness ? steepness : 1;
        double[] slopes = [.. _limits.Select(SlopeOf)];
        Penalties = [.. slopes.Select(slope => slope > 0 ? costSlope / slope : 0)];
        _margins = [.. slopes.Select((slope, index) => MarginOf(index, slope))];
    }

    public LocalModel Cost { get; }

    public FailureEdge? Edge { get; }

    /// <summary>
    /// What a unit of each constraint's violation counts in the merit function. Solving raises them to fit its
    /// multipliers.
    /// </summary>
    public double[] Penalties { get; }

    private bool IsBall => _limits.Length == 0;

    /// <summary>The cost plus the weighted violations.</summary>
    public static double Merit(double cost, IReadOnlyList<double> limits, IReadOnlyList<double> penalties) =>
        cost + limits.Zip(penalties, (limit, penalty) => penalty * Math.Max(0, limit)).Sum();

    /// <summary>By how much the models expect a place to lower the merit.</summary>
    public double Gain(double[] unit)
    {
        double[] limits = [.. _limits.Select((model, index) => _centre.Limits[index] + model.RiseAt(unit).Value)];
        return Merit(0, _centre.Limits, Penalties) - Merit(Cost.RiseAt(unit).Value, limits, Penalties);
    }

    /// <summary>The radius at which a place would lie on the edge of the region.</summary>
    public double LengthOf(double[] unit) =>
        IsBall ? _metric.Distance(unit, _centre.Unit) : _metric.Between(unit, _centre.Unit).Max(Math.Abs);

    /// <summary>
    /// Solves it with stepped variables left between their steps, and sets the <see cref="Penalties"/>.
    /// </summary>
    public double[] SolveRelaxed()
    {
        var (unit, multipliers, isFeasible) = Solve(_centre.Unit, _metric.Axes, _radius);
        for (var index = 0; index < Penalties.Length; index++)
        {
            Penalties[index] = isFeasible
                ? Math.Max(Penalties[index], 2 * multipliers[index])
                : RestorationFactor * Penalties[index];
        }

        return unit;
    }

    /// <summary>Solves it for the continuous variables, with the others as they are in a place.</summary>
    public double[] SolveContinuous(double[] unit)
    {
        var continuous = _archive.Space.Continuous;
        if (continuous.Length == 0)
            return unit;

        // One step of a discrete variable may be longer than the radius, and the others must be free to follow it.
        double[] discreteMove = [.. unit];
        foreach (var axis in continuous)
            discreteMove[axis] = _centre.Unit[axis];
        return Solve(unit, continuous, Math.Max(_radius, 2 * _metric.Distance(discreteMove, _centre.Unit))).Unit;
    }

    private static double FactorOf(Tangent tangent, double radius)
    {
        var size = radius * Vectors.Length(tangent.Gradient);
        return size > 1e-150 ? 1 / size : 1;
    }

    private double SlopeOf(LocalModel model) => Vectors.Length(model.RiseAt(_centre.Unit).Gradient);

    private double MarginOf(int limit, double slope)
    {
        // The two sides of an equality leave only their tolerance, and a step aims at about its middle.
        if (_archive.OtherSideOf(limit) is { } other)
            return -0.45 * (_centre.Limits[limit] + _centre.Limits[other]);
        return (Clearance * slope) + (Overshoot * Math.Max(0, _centre.Limits[limit]));
    }

    /// <summary>
    /// Moves along some axes from a start. The solver sees shares of the radius, and functions whose slopes are about
    /// 1.
    /// </summary>
    private (double[] Unit, double[] Multipliers, bool IsFeasible) Solve(double[] start, int[] axes, double radius)
    {
        double[] UnitAt(double[] shares)
        {
            double[] unit = [.. start];
            for (var place = 0; place < axes.Length; place++)
                unit[axes[place]] = Math.Clamp(_centre.Unit[axes[place]] + (radius * shares[place]), 0, 1);
            return unit;
        }

        var most = IsBall ? double.PositiveInfinity : 1;
        double[] SharesOf(Func<int, double> place) =>
            [.. axes.Select(axis => Math.Clamp((place(axis) - _centre.Unit[axis]) / radius, -most, most))];

        var first = SharesOf(axis => start[axis]);
        double[] factors = [.. TangentsAt(UnitAt(first), axes).Select(tangent => FactorOf(tangent, radius))];
        Tangent[] Functions(double[] shares)
        {
            var tangents = TangentsAt(UnitAt(shares), axes);
            for (var index = 0; index < tangents.Count; index++)
            {
                var (value, gradient) = tangents[index];
                tangents[index] = new(value * factors[index], Vectors.Scaled(gradient, factors[index] * radius));
            }

            return IsBall ? [.. tangents, Ball(shares, axes)] : [.. tangents];
        }

        var solution = Sqp.Minimise(Functions, first, low: SharesOf(_ => 0), high: SharesOf(_ => 1));
        var ofLimits = Enumerable.Range(1, _limits.Length).ToList();
        double[] multipliers = [.. ofLimits.Select(index => solution.Multipliers[index] * factors[index] / factors[0])];
        var isFeasible = ofLimits.TrueForAll(index => solution.Tangents[index].Value < 1e-4);
        return (OntoBounds(UnitAt(solution.Point), axes, radius), multipliers, isFeasible);
    }

    // Scaling there and back leaves a variable a rounding error away from the bound that it was sent to.
    private static double[] OntoBounds(double[] unit, int[] axes, double radius)
    {
        foreach (var axis in axes)
        {
            var bound = Math.Round(unit[axis]);
            if (Math.Abs(unit[axis] - bound) < 1e-10 * radius)
                unit[axis] = bound;
        }

        return unit;
    }

    private Tangent Ball(double[] shares, int[] axes)
    {
        var step = new double[_metric.Axes.Length];
        foreach (var (place, axis) in axes.Index())
            step[Array.IndexOf(_metric.Axes, axis)] = shares[place];
        var measured = _metric.Apply(step);
        return Along(axes, new((Vectors.SquaredLength(measured) - 1) / 2, _metric.PullBack(measured)));
    }

    /// <summary>The cost, the limits, the edge of failure and the stated constraints, in that order.</summary>
    private List<Tangent> TangentsAt(double[] unit, int[] axes)
    {
        List<Tangent> tangents = [Cost.RiseAt(unit)];
        for (var index = 0; index < _limits.Length; index++)
            tangents.Add(_limits[index].RiseAt(unit).Plus(_centre.Limits[index] + _margins[index]));
        if (Edge is not null)
            tangents.Add(Edge.At(unit));
        return
        [
            .. tangents.Select(tangent => Along(axes, tangent)),
            .. _archive.Projection?.Linearise(unit, axes) ?? [],
        ];
    }

    /// <summary>A tangent along the ordered axes, narrowed to some of them.</summary>
    private Tangent Along(int[] axes, Tangent tangent) =>
        axes.Length == _metric.Axes.Length
            ? tangent
            : new(tangent.Value, [.. axes.Select(axis => tangent.Gradient[Array.IndexOf(_metric.Axes, axis)])]);
}
