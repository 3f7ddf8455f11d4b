namespace Dunlin.Node;

/// <summary>What it costs the model-based method to propose points while others are still under way.</summary>
internal static class ParallelCost
{
    // The medians of 'bench/costly.py parallel', which docs/choosing.md also gives.
    private static readonly (int Parallel, double Factor)[] Table = [(1, 1), (4, 1.3), (16, 2), (64, 4.4), (256, 12)];

    /// <summary>
    /// The evaluations needed for the same result, as a factor of those needed one at a time. It is interpolated in the
    /// logarithms of both, and the table's last slope goes on beyond its end.
    /// </summary>
    public static double EvaluationsFactor(int parallel)
    {
        var upper = 1;
        while (upper < Table.Length - 1 && Table[upper].Parallel < parallel)
            upper++;
        var below = Table[upper - 1];
        var above = Table[upper];
        var share = Math.Log((double)parallel / below.Parallel) / Math.Log((double)above.Parallel / below.Parallel);
        return below.Factor * Math.Pow(above.Factor / below.Factor, share);
    }
}
