namespace Dunlin.Studies;

/// <summary>Welch's two-sided test. Its statistic is the t-value of Ling et al. (2008), positive when the first mean is lower.</summary>
internal sealed record Welch(double T, double Freedom)
{
    public double P => Distributions.StudentTails(T, Freedom);

    /// <summary>Null if either has no deviation, as with fewer than two feasible trials, or neither varies.</summary>
    public static Welch? Of(Summary first, Summary second)
    {
        if (
            first is not { Mean: { } firstMean, Std: { } firstStd }
            || second is not { Mean: { } secondMean, Std: { } secondStd }
        )
            return null;

        // In units of the larger deviation no square overflows or vanishes.
        var unit = Math.Max(firstStd, secondStd);
        var (a, b) = (Square(firstStd / unit) / first.Feasible, Square(secondStd / unit) / second.Feasible);
        var t = ((secondMean / 2) - (firstMean / 2)) / unit * 2 / Math.Sqrt(a + b);
        return double.IsFinite(t)
            ? new(
                t,
                Square(a + b) / ((a * a / Math.Max(1, first.Feasible - 1)) + (b * b / Math.Max(1, second.Feasible - 1)))
            )
            : null;
    }

    private static double Square(double value) => value * value;
}
