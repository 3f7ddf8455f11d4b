namespace Dunlin.Studies;

/// <summary>Friedman's test of whether the algorithms rank alike across problems, corrected for ties.</summary>
internal sealed record Friedman(double ChiSquared, int Freedom, double P)
{
    /// <summary>From each problem's ranks. Null for one problem, or if the algorithms tie on all.</summary>
    public static Friedman? Of(IReadOnlyList<double[]> ranks)
    {
        if (ranks.Count < 2)
            return null;
        var algorithms = ranks[0].Length;
        double[][] centred =
        [
            .. ranks.Select(problem => problem.Select(rank => rank - ((algorithms + 1) / 2.0)).ToArray()),
        ];
        var within = centred.Sum(problem => problem.Sum(rank => rank * rank));
        if (within == 0)
            return null;
        var between = Enumerable
            .Range(0, algorithms)
            .Select(index => centred.Sum(problem => problem[index]))
            .Sum(sum => sum * sum);
        var statistic = (algorithms - 1) * between / within;
        return new(statistic, algorithms - 1, Distributions.ChiSquaredTail(statistic, algorithms - 1));
    }
}
