namespace Dunlin.Tests;

/// <summary>Reads what <c>export --format evaluations</c> prints, for studies whose cells hold no line break.</summary>
internal static class Exports
{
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

    private static string[] Lines(string export) => export.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
