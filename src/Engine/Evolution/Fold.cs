namespace Dunlin.Engine;

/// <summary>
/// Folds the real line onto [0, 1]: unchanged in the middle, a parabola near each end, and mirrored beyond. An optimum on
/// a bound becomes a smooth one, and no bound distorts a search distribution.
/// </summary>
internal static class Fold
{
    private const double Margin = 0.05,
        Period = 2 * (1 + (2 * Margin));

    public static double In(double free)
    {
        if (free is >= Margin and <= 1 - Margin)
            return free;
        var along = free + Margin - (Period * Math.Floor((free + Margin) / Period));
        along = Math.Min(along, Period - along);
        var left = (Period / 2) - along;
        return along < 2 * Margin ? along * along / (4 * Margin)
            : left < 2 * Margin ? 1 - (left * left / (4 * Margin))
            : along - Margin;
    }

    /// <summary>The number nearest to <paramref name="near"/> that folds onto a share.</summary>
    public static double Out(double share, double near = 0.5)
    {
        share = Math.Clamp(share, 0, 1);
        var free =
            share < Margin ? Math.Sqrt(4 * Margin * share) - Margin
            : share > 1 - Margin ? 1 + Margin - Math.Sqrt(4 * Margin * (1 - share))
            : share;
        double Nearest(double image) => image + (Period * Math.Round((near - image) / Period));
        var (same, mirrored) = (Nearest(free), Nearest((-2 * Margin) - free));
        return Math.Abs(same - near) <= Math.Abs(mirrored - near) ? same : mirrored;
    }
}
