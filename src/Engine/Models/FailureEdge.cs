namespace Dunlin.Engine;

/// <summary>
/// The edge of the region where a simulator works, near a centre: a plane or a sphere between the nearest successes and
/// failures. It is their hard-margin classifier, on the step from the centre and its squared length.
/// </summary>
internal sealed class FailureEdge
{
    // An edge must separate at least so many samples for each of its coefficients. It can separate any few, so failures
    // that come at random would otherwise look like one.
    private const int FewestForCoefficient = 3;
    private const int MostForCoefficient = 20;
    private const int MostSamples = 400;

    // The share of the way from the midway surface to the successes that is given up, as a failure teaches less.
    private const double Caution = 0.8;

    private readonly double[] _centre;
    private readonly int[] _axes;
    private readonly double[] _slopes;
    private readonly double _curvature;
    private readonly double _offset;

    private FailureEdge(double[] centre, int[] axes, double[] slopes, double curvature, double offset)
    {
        _centre = centre;
        _axes = axes;
        _slopes = slopes;
        _curvature = curvature;
        _offset = offset;
    }

    /// <summary>The edge among the samples that have the centre's choices, or null if none fits.</summary>
    /// <param name="centre">A place that works.</param>
    /// <param name="archive">The samples.</param>
    /// <param name="works">Whether a sample has a value that can be modelled.</param>
    public static FailureEdge? Near(double[] centre, Archive archive, Func<Sample, bool> works)
    {
        if (archive.Samples.All(works))
            return null;
        var axes = archive.Space.Ordered;
        var coefficients = axes.Length + 2;
        var nearest = archive
            .Samples.Where(sample => archive.Space.HaveSameChoices(sample.Unit, centre))
            .Select(sample => new Verdict(UnitSpace.Between(sample.Unit, centre, axes), HasFailed: !works(sample)))
            .Where(verdict => Vectors.SquaredLength(verdict.Step) > 0)
            .OrderBy(verdict => Vectors.SquaredLength(verdict.Step))
            .Take(Math.Min(MostSamples, MostForCoefficient * coefficients))
            .ToList();

        // Any smooth edge is that simple nearby, so the furthest samples are left out until one fits.
        var fewest = Math.Min(nearest.Count, FewestForCoefficient * coefficients);
        while (nearest.Count >= fewest && nearest.Count(verdict => verdict.HasFailed) >= 2)
        {
            if (Separate(nearest, centre, axes) is { } edge)
                return edge;
            nearest = nearest[..(nearest.Count * 3 / 4)];
        }

        return null;
    }

    /// <summary>
    /// A function that is at most 0 where the simulator should work, with its gradient along the ordered axes.
    /// </summary>
    public Tangent At(double[] unit)
    {
        var step = UnitSpace.Between(unit, _centre, _axes);
        var value = Vectors.Dot(step, _slopes) + (_curvature * Vectors.SquaredLength(step)) + _offset;
        double[] gradient = [.. _slopes];
        Vectors.AddScaled(gradient, 2 * _curvature, step);
        return new(value, gradient);
    }

    public bool Admits(double[] unit) => At(unit).Value <= 0;

    /// <summary>
    /// Finds the shortest coefficients that give at least 1 at each failure, and at most -1 at each success.
    /// </summary>
    private static FailureEdge? Separate(List<Verdict> verdicts, double[] centre, int[] axes)
    {
        // The offset is scaled so that it adds almost nothing to that length, and the squares to the size of the steps.
        var reach = Vectors.Length(verdicts[^1].Step);
        var offsetUnit = 10 * reach;
        var curvatureUnit = 1 / reach;
        HalfSpace SideOf(Verdict verdict)
        {
            double[] features = [.. verdict.Step, curvatureUnit * Vectors.SquaredLength(verdict.Step), offsetUnit];
            return new(Vectors.Scaled(features, verdict.HasFailed ? -1 : 1), 1);
        }

        var atCentre = new Verdict(new double[axes.Length], HasFailed: false);
        var solution = LeastDistance.Solve(axes.Length + 2, [.. verdicts.Prepend(atCentre).Select(SideOf)]);
        return solution?.Point is [.. var slopes, var curvature, var offset]
            ? new(centre, axes, slopes, curvature * curvatureUnit, (offset * offsetUnit) + Caution)
            : null;
    }

    private readonly record struct Verdict(double[] Step, bool HasFailed);
}
