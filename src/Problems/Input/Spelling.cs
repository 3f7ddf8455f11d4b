namespace Dunlin.Problems;

/// <summary>Finds the name that a user probably meant.</summary>
internal static class Spelling
{
    private const int LongestName = 64;
    private const int MostListed = 40;

    /// <summary>The valid name that is fewest edits away, or null if none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> names)
    {
        if (word.Length > LongestName)
            return null;
        var (nearest, least) = ((string?)null, int.MaxValue);
        foreach (var name in names.Where(name => name.Length <= LongestName))
        {
            var distance = Distance(word.ToUpperInvariant(), name.ToUpperInvariant());
            var isClose =
                (distance <= Math.Max(1, (name.Length + 1) / 3) && distance < name.Length)
                || (word.Length >= 3 && name.StartsWith(word, StringComparison.OrdinalIgnoreCase));
            if (isClose && distance < least)
                (nearest, least) = (name, distance);
        }

        return nearest;
    }

    /// <summary>The cure for an unknown name: the nearest valid one, or else a list of them.</summary>
    public static string Suggest(string word, IEnumerable<string> names)
    {
        List<string> all = [.. names];
        return Nearest(word, all) is { } nearest ? $"did you mean '{nearest}'?"
            : all.Count == 0 ? "remove it"
            : $"use one of {string.Join(", ", all.Take(MostListed))}{(all.Count > MostListed ? ", ..." : "")}";
    }

    // Insertions, deletions, replacements and swaps of neighbours each count as one edit.
    private static int Distance(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                            edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[from.Length, to.Length];
    }
}
