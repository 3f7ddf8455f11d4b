using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Statistics of the feasible trials of a pairing, in the user's own sign. One that does not exist is null.</summary>
internal sealed record Summary(
    int Trials,
    int Feasible,
    double? Best = null,
    double? Mean = null,
    double? Median = null,
    double? Worst = null,
    double? Std = null
)
{
    public static IReadOnlyList<string> Names { get; } = ["best", "mean", "median", "worst", "std", "ciLow", "ciHigh"];

    /// <summary>The statistics, in the order of their <see cref="Names"/>.</summary>
    public IReadOnlyList<double?> Statistics =>
        [Best, Mean, Median, Worst, Std, Finite(Mean - Margin), Finite(Mean + Margin)];

    /// <summary>Half the width of the mean's 95% confidence interval.</summary>
    public double? Margin =>
        Std > 0 ? Finite(Std / Math.Sqrt(Feasible) * Distributions.StudentCritical(Feasible - 1)) : Std;

    /// <summary>Lower is better. Feasibility comes first, or one lucky trial among many infeasible ones would win.</summary>
    public (double, double) RankKey(Problem problem) => (-(double)Feasible / Trials, Figure.Sign(problem) * Mean ?? 0);

    public static Summary Of(Problem problem, IReadOnlyList<FinishedTrial> trials)
    {
        var values = Figure.Sorted(trials);
        if (values.Length == 0)
            return new(trials.Count, 0);

        // Scaling by a power of two is exact, and keeps squares from overflowing or vanishing.
        var largest = Math.Max(-values[0], values[^1]);
        var exponent = largest == 0 ? 0 : Math.ILogB(largest);
        double[] scaled = [.. values.Select(value => Math.ScaleB(value, -exponent))];
        var (low, high) = (values[(values.Length - 1) / 2], values[values.Length / 2]);
        var mean = Math.Clamp(Total(scaled) / scaled.Length, scaled[0], scaled[^1]);
        var std = Math.ScaleB(
            Math.Sqrt(Total(scaled.Select(value => (value - mean) * (value - mean))) / (scaled.Length - 1)),
            exponent
        );
        var (best, worst) = Figure.Sign(problem) < 0 ? (values[^1], values[0]) : (values[0], values[^1]);
        return new(
            trials.Count,
            values.Length,
            best,
            Math.ScaleB(mean, exponent),
            low == high ? low : (low / 2) + (high / 2),
            worst,
            Finite(std)
        );
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    // Strictly left to right, so that every machine rounds alike.
    private static double Total(IEnumerable<double> values) => values.Aggregate(0.0, (sum, value) => sum + value);
}
