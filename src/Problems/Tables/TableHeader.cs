namespace Dunlin.Problems;

/// <summary>Finds the row that names the columns, below any title.</summary>
internal static class TableHeader
{
    private const int DeepestHeader = 200;

    /// <summary>A name up to the bracket, plain or full-width, that opens its unit.</summary>
    public static string WithoutUnit(string name) =>
        name.AsSpan().IndexOfAny("([（［") is > 0 and var unit ? name[..unit].TrimEnd() : name;

    /// <summary>A name without its case, punctuation or unit, so that <c>Pmin (MW)</c> is <c>p_min</c>.</summary>
    public static string Loose(string name) =>
        string.Concat(WithoutUnit(name).Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>The most wanted names that any one row holds.</summary>
    public static int Matches(Sheet sheet, IReadOnlyList<string> wanted) =>
        sheet.Rows.Take(DeepestHeader).Select(row => Matches(row, wanted)).DefaultIfEmpty().Max();

    /// <summary>The header's index among the rows, or -1.</summary>
    public static int Find(Sheet sheet, IReadOnlyList<string> wanted)
    {
        var top = sheet.Rows.Take(DeepestHeader).ToList();
        if (Matches(sheet, wanted) is > 0 and var most)
            return top.FindIndex(row => Matches(row, wanted) == most);

        // Without names to look for, it is the last row above the numbers that is as wide as they are, or else the widest.
        var above = top.TakeWhile(row =>
                !row.HasNumber || row.Cells.Count < top[^1].Cells.Count - 1 || row[0].Text.StartsWith('#')
            )
            .ToList();
        if (above.Count == top.Count)
            return 0;
        var fitting = above.Where(row => row.Cells.Count == top[above.Count].Cells.Count).ToList();
        var header = fitting.LastOrDefault(row => !row[0].Text.StartsWith('#'))
            ?? fitting.LastOrDefault()
            ?? above.MaxBy(row => row.Cells.Count);
        return header is null ? -1 : above.IndexOf(header);
    }

    private static int Matches(TableRow row, IReadOnlyList<string> wanted) =>
        wanted.Count == 0
            ? 0
            : row.Cells.Select(cell => Loose(cell.Text)).Intersect(wanted.Select(Loose)).Count(name => name.Length > 0);
}
