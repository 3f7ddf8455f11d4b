namespace Dunlin.Studies;

/// <summary>Ranks from 1 for the least, where ties share the mean of their places.</summary>
/// <param name="Ranks">In the order of the items.</param>
/// <param name="Ties">The sum of t^3 - t over the groups of t equal items, by which rank tests correct their variance.</param>
internal sealed record Ranking(double[] Ranks, double Ties)
{
    public static Ranking Of<T>(IReadOnlyList<T> items)
        where T : IComparable<T>
    {
        int[] order = [.. Enumerable.Range(0, items.Count).OrderBy(index => items[index])];
        var (ranks, ties) = (new double[order.Length], 0.0);
        for (int start = 0, end = 0; start < order.Length; start = end)
        {
            while (end < order.Length && items[order[end]].CompareTo(items[order[start]]) == 0)
                end++;
            foreach (var index in order.AsSpan(start..end))
                ranks[index] = (start + 1 + end) / 2.0;
            double size = end - start;
            ties += size * ((size * size) - 1);
        }

        return new(ranks, ties);
    }
}
