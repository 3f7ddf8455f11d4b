namespace Dunlin.Studies;

/// <summary>The two-sided Mann-Whitney test. U counts the pairs of trials in which the first figure is higher, and a tie as half.</summary>
internal sealed record MannWhitney(double U, double P)
{
    private const int MostExactSmaller = 8;
    private const int MostExactLarger = 1000;

    /// <summary>Null if either has fewer than two figures, or all are equal.</summary>
    public static MannWhitney? Of(double[] first, double[] second)
    {
        var (smaller, larger) = (Math.Min(first.Length, second.Length), Math.Max(first.Length, second.Length));
        double[] all = [.. first, .. second];
        if (smaller < 2 || all.Min() == all.Max())
            return null;
        var (ranks, ties) = Ranking.Of(all);
        var (pairs, count) = ((double)smaller * larger, (double)all.Length);
        var u = ranks.Take(first.Length).Sum() - (first.Length * (first.Length + 1.0) / 2);
        var tail = Math.Min(u, pairs - u);
        var p =
            ties == 0 && smaller <= MostExactSmaller && larger <= MostExactLarger
                ? Distributions.Rounded(2 * ExactTail(smaller, larger, (int)tail))
                : Distributions.NormalTails(
                    ((pairs / 2) - tail - 0.5) / Math.Sqrt(pairs / 12 * (count + 1 - (ties / (count * (count - 1)))))
                );
        return new(u, Math.Min(1, p));
    }

    // The orderings with each U are the coefficients of the product of (1 - q^(larger + i)) / (1 - q^i).
    private static double ExactTail(int smaller, int larger, int u)
    {
        var orderings = new Int128[u + 1];
        Int128 total = orderings[0] = 1;
        for (var i = 1; i <= smaller; i++)
        {
            for (var power = u; power >= larger + i; power--)
                orderings[power] -= orderings[power - larger - i];
            for (var power = i; power <= u; power++)
                orderings[power] += orderings[power - i];
            total = total * (larger + i) / i;
        }

        return (double)orderings.Aggregate((sum, count) => sum + count) / (double)total;
    }
}
