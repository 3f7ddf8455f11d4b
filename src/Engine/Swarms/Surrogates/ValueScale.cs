namespace Dunlin.Engine;

/// <summary>Brings values of any size near to 1, and trims outliers so that a penalty of 1e300 does not flatten all else.</summary>
internal readonly record struct ValueScale(double Median, double Spread, double Highest)
{
    private const double MostSpreads = 30;

    /// <summary>The scale of the values that are not NaN.</summary>
    public static ValueScale Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value)).DefaultIfEmpty().Order()];
        var median = sorted[(sorted.Length - 1) / 2];

        // Differences are taken of halves, which cannot overflow.
        double[] gaps =
        [
            .. sorted
                .Select(value => Math.Abs((value / 2) - (median / 2)))
                .Where(gap => gap > 0)
                .DefaultIfEmpty(1)
                .Order(),
        ];
        return new(median, gaps[(gaps.Length - 1) / 2], sorted[^1]);
    }

    /// <summary>A value on this scale. NaN stands just above the highest.</summary>
    public double Reduce(double value) =>
        double.IsNaN(value)
            ? Reduce(Highest) + 1
            : Math.Clamp(((value / 2) - (Median / 2)) / Spread, -MostSpreads, MostSpreads);

    public Lanes Restore(Lanes reduced) => ((reduced * Spread) + LaneMath.All(Median / 2)) * 2;
}
