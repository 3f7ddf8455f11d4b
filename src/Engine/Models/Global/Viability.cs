namespace Dunlin.Engine;

/// <summary>
/// Where the simulator works, as a vote of successes and failures by their nearness. It has no length scale, so it
/// suits a region of any size.
/// </summary>
internal sealed class Viability
{
    private const int MostFailures = 150;

    // A failure teaches less than a success, so the chance of working is raised to this power.
    private const double Caution = 4;

    // A model promises most where it has no values, and failures give it none. So below this chance no promise counts.
    private const double LeastChance = 0.8;
    private const double Veto = 1e9;

    private readonly List<double[]> _successes;
    private readonly List<double[]> _failures;

    /// <param name="successes">Places that worked.</param>
    /// <param name="failures">Places that did not, oldest first.</param>
    /// <param name="focus">The place about which most is asked.</param>
    public Viability(List<double[]> successes, List<double[]> failures, double[] focus)
    {
        _successes = successes;
        _failures = failures;
        if (failures.Count <= MostFailures)
            return;

        // The nearest outline the edge, and the latest are where the search has been drawn.
        var nearest = failures.OrderBy(unit => UnitSpace.SquaredDistance(unit, focus)).Take(MostFailures / 2);
        _failures = [.. nearest.Union(failures.TakeLast(MostFailures / 2), PointComparer.Instance)];
    }

    public double LogChance(double[] unit)
    {
        if (_failures.Count == 0)
            return 0;
        var works = Votes(_successes, unit);
        var chance = works / (works + Votes(_failures, unit));
        return (Caution * LaneMath.Log(chance)) - (Veto * Math.Max(0, LeastChance - chance));
    }

    // Each votes by the inverse eighth power of its distance.
    private static double Votes(List<double[]> voters, double[] unit)
    {
        var votes = 0.0;
        foreach (var voter in voters)
        {
            var closeness = 1 / (UnitSpace.SquaredDistance(voter, unit) + 1e-30);
            var square = closeness * closeness;
            votes += square * square;
        }

        return votes;
    }
}
