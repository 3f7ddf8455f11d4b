using System.IO.Enumeration;

namespace Dunlin.Problems;

/// <summary>A path in which <c>*</c> and <c>?</c> stand for letters of one name, and <c>**</c> for any depth of folders.</summary>
internal static class Wildcard
{
    public const string AnyDepth = "**";

    public static bool IsIn(string text) => text.AsSpan().ContainsAny('*', '?');

    /// <summary>The parts of a path. That of an absolute path begin with an empty one, or with a drive.</summary>
    public static string[] PartsOf(string path) =>
        [.. path.Split('/', '\\').Where((part, index) => part.Length > 0 || index == 0)];

    /// <summary>The parts of a path without any <c>.</c>, which leads nowhere.</summary>
    public static string[] NormalPartsOf(string path) => [.. PartsOf(path).Where(part => part != ".")];

    /// <summary>As in a shell, a name that begins with a dot is matched only by a part that does too.</summary>
    public static bool Matches(string part, string name) =>
        (name is not ['.', ..] || part is ['.', ..])
        && FileSystemName.MatchesSimpleExpression(part, name, ignoreCase: false);

    /// <summary>How many of a path's first parts the pattern matches, or null if it matches none.</summary>
    public static int? MatchedParts(ReadOnlySpan<string> pattern, ReadOnlySpan<string> path)
    {
        if (pattern.IsEmpty)
            return 0;
        if (path.IsEmpty)
            return null;
        if (pattern[0] != AnyDepth || pattern.Length == 1)
            return Matches(pattern[0], path[0]) ? 1 + MatchedParts(pattern[1..], path[1..]) : null;
        for (var skipped = 0; skipped < path.Length; skipped++)
        {
            if (MatchedParts(pattern[1..], path[skipped..]) is { } matched)
                return skipped + matched;
        }

        return null;
    }
}
