using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>Finds the line that a pattern which matches nothing was probably meant for.</summary>
internal static partial class NearestLine
{
    private const int LongestShown = 200;
    private const int Run = 3;

    /// <summary>
    /// The line that holds most of the pattern's plain text, in runs of three letters and in any case. Of equals it is the
    /// last, as that is where a solver says why it stopped. It is null if all lines are blank.
    /// </summary>
    public static string? Among(IEnumerable<string> lines, Regex pattern)
    {
        var runs = Syntax().Replace(pattern.ToString(), " ").Split(' ').SelectMany(RunsIn).Distinct().ToList();
        string? nearest = null;
        var most = 0;
        foreach (var line in lines.Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            var shared = runs.Count(run => line.Contains(run, StringComparison.OrdinalIgnoreCase));
            if (shared < most)
                continue;
            nearest = line;
            most = shared;
        }

        return nearest is null ? null : Shown(nearest);
    }

    public static string Shown(string line)
    {
        var text = line.Trim().Replace('\n', ' ');
        return text.Length <= LongestShown ? text : $"{string.Concat(text.EnumerateRunes().Take(LongestShown))}...";
    }

    private static IEnumerable<string> RunsIn(string word) =>
        word.Length is > 0 and < Run
            ? [word]
            : Enumerable.Range(0, Math.Max(0, word.Length - Run + 1)).Select(start => word.Substring(start, Run));

    [GeneratedRegex(@"\\.|\[(?:\\.|[^\]\\])*\]|\{[0-9,]+\}|\(\?[a-z:]*|[()^$.*+?|]")]
    private static partial Regex Syntax();
}
