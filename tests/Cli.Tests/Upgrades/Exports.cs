using System.Globalization;

namespace Dunlin.Tests;

/// <summary>Reads what <c>export --format evaluations</c> prints, for studies whose cells hold no line break.</summary>
internal static class Exports
{
    // The problem, the algorithm, the trial and the island come before the number of the evaluation.
    private const int NumberColumn = 4;

    public static string[] Rows(string export) => Lines(export)[1..];

    /// <summary>Asserts that both have the same columns and the same rows, in any order.</summary>
    public static void AssertSame(string expected, string export)
    {
        Assert.Equal(Lines(expected)[0], Lines(export)[0]);
        Assert.Equal(Rows(expected).Order(), Rows(export).Order());
    }

    /// <summary>Asserts that an export has every row of an earlier one. A row has its duration, so a repeat would not match.</summary>
    public static void AssertHolds(string earlier, string export)
    {
        Assert.Equal(Lines(earlier)[0], Lines(export)[0]);
        Assert.Empty(Rows(earlier).Except(Rows(export)));
    }

    /// <summary>
    /// Asserts that an unfinished trial went on where it was: it has all its earlier rows, and each new one has a later number.
    /// A trial that had begun again would have given its first numbers to new points.
    /// </summary>
    public static void AssertContinues(string earlier, string export)
    {
        AssertHolds(earlier, export);
        var lastNumbers = Rows(earlier).GroupBy(SwarmOf).ToDictionary(rows => rows.Key, rows => rows.Max(NumberOf));
        var added = Rows(export).Except(Rows(earlier)).ToList();
        Assert.NotEmpty(added);
        Assert.All(added, row => Assert.True(NumberOf(row) > lastNumbers.GetValueOrDefault(SwarmOf(row)), row));
        Assert.DoesNotContain("(earlier)", export);
    }

    /// <summary>Asserts that the export of one trial begins with its earlier rows. Their numbers may have closed up.</summary>
    public static void AssertBeginsWith(string earlier, string export)
    {
        var rows = Rows(export).OrderBy(NumberOf).ToList();
        Assert.Equal(Enumerable.Range(1, rows.Count), rows.Select(NumberOf));
        Assert.Equal(
            Rows(earlier).OrderBy(NumberOf).Select(WithoutNumber),
            rows.Take(Rows(earlier).Length).Select(WithoutNumber)
        );
    }

    private static string WithoutNumber(string row) =>
        string.Join(',', row.Split(',').Where((_, index) => index != NumberColumn));

    private static string SwarmOf(string row) => string.Join(',', row.Split(',')[..NumberColumn]);

    private static int NumberOf(string row) => int.Parse(row.Split(',')[NumberColumn], CultureInfo.InvariantCulture);

    private static string[] Lines(string export) => export.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
