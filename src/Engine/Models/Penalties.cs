namespace Dunlin.Engine;

/// <summary>
/// Tells a simulator's penalty, such as 1e10 for a design that it rejects, from its real costs. Models treat it as a
/// failure.
/// </summary>
internal static class Penalties
{
    // How many times the spread of all lower costs a gap must be, below costs that are alike and below any others.
    private const double GapBelowPlateau = 100;
    private const double GapBelowAny = 1e6;

    /// <summary>A test of whether a sample has neither failed nor been given a penalty.</summary>
    /// <param name="spread">Samples that have not failed, and that are spread over the space. Some will pass.</param>
    /// <param name="best">
    /// The costs of the best point, or of the front. They are never penalties, however far above other costs they lie.
    /// </param>
    public static Func<Sample, bool> Works(IReadOnlyList<Sample> spread, IReadOnlyList<double[]> best)
    {
        double LevelOf(int objective)
        {
            var level = Level(spread.Select(sample => sample.Costs[objective]));
            return best.All(costs => costs[objective] < level) ? level : double.PositiveInfinity;
        }

        double[] levels = [.. Enumerable.Range(0, best[0].Length).Select(LevelOf)];
        bool IsBelowLevels(Sample sample)
        {
            for (var index = 0; index < levels.Length; index++)
            {
                if (sample.Costs[index] >= levels[index])
                    return false;
            }

            return !sample.Score.IsFailure;
        }

        return spread.Any(IsBelowLevels) ? IsBelowLevels : sample => !sample.Score.IsFailure;
    }

    /// <summary>
    /// The least cost that is a penalty, or infinity. It lies in a gap that dwarfs the spread of all lower costs.
    /// </summary>
    public static double Level(IEnumerable<double> costs)
    {
        List<double> sorted = [.. costs.Order()];
        for (var above = 1; above < sorted.Count; above++)
        {
            var gap = sorted[above] - sorted[above - 1];
            var spread = sorted[above - 1] - sorted[0];

            // A few costs, or those of equal minima, have no spread to speak of, so their size stands in.
            var size = Math.Max(spread, Math.Max(1, Math.Abs(sorted[0])));

            // Penalties are mostly alike, where costs that merely grow fast go on growing.
            var isPlateau = above + 1 < sorted.Count && sorted[^1] - sorted[above] <= gap / 2;
            var least = isPlateau ? GapBelowPlateau * (above < 3 || spread == 0 ? size : spread) : GapBelowAny * size;
            if (gap > least)
                return sorted[above - 1] + (gap / 2);
        }

        return double.PositiveInfinity;
    }
}
