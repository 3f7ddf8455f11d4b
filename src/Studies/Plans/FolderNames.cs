using System.Text;

namespace Dunlin.Studies;

/// <summary>Turns a name of the user's into that of one folder, which is safe on every system.</summary>
internal static class FolderNames
{
    private const int Longest = 60;

    /// <param name="name">Any text.</param>
    /// <param name="kind">What it names, such as <c>study</c>. It stands in where nothing of the name can be used.</param>
    public static string Of(string name, string kind)
    {
        static string Safe(Rune letter) =>
            Rune.IsLetterOrDigit(letter) || letter.Value is '_' or '.' ? letter.ToString() : "-";
        var safe = string.Concat(name.EnumerateRunes().Take(Longest).Select(Safe)).Trim('.', '-');
        var isWindowsDevice =
            safe.Split('.')[0].ToUpperInvariant()
            is "CON"
                or "PRN"
                or "AUX"
                or "NUL"
                or ['C', 'O', 'M', >= '0' and <= '9']
                or ['L', 'P', 'T', >= '0' and <= '9'];
        return safe.Length == 0 ? kind
            : isWindowsDevice ? $"{kind}-{safe}"
            : safe;
    }

    /// <summary>A folder for each name. Those that would be the same, in any letter case, are numbered.</summary>
    public static Dictionary<string, string> OfAll(IEnumerable<string> names, string kind)
    {
        Dictionary<string, string> folders = [];
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (var name in names.Distinct())
        {
            var folder = Of(name, kind);
            for (var number = 2; !taken.Add(folder); number++)
                folder = FormattableString.Invariant($"{Of(name, kind)}-{number}");
            folders[name] = folder;
        }

        return folders;
    }
}
