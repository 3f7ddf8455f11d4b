using System.Text.RegularExpressions;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Finds the placeholders in a problem's arguments and templates. Other braces are the program's own.</summary>
internal sealed partial class TemplateReader
{
    private const int LongestCodeLine = 10_000;

    private readonly Dictionary<string, Placeholder> _plain = [];

    /// <param name="variables">The problem's variables.</param>
    /// <param name="constants">Its constants.</param>
    /// <param name="takesSeed">Whether <c>{seed}</c> is filled in.</param>
    public TemplateReader(IReadOnlyList<Variable> variables, IEnumerable<Constant> constants, bool takesSeed)
    {
        static Placeholder Plain(string name) => new($"{{{name}}}", name, Format: null);
        foreach (var (index, variable) in variables.Index())
            _plain[variable.Name] = Plain(variable.Name) with { Variable = variable, Index = index };
        foreach (var constant in constants)
            _plain[constant.Name] = Plain(constant.Name) with { Constant = constant };
        if (takesSeed)
            _plain[Noise.SeedName] = Plain(Noise.SeedName);
    }

    public IReadOnlyCollection<string> Names => _plain.Keys;

    public Template Read(string text)
    {
        List<(int, Placeholder)> found = [];
        List<Range> unknown = [];
        foreach (var match in Braces().EnumerateMatches(text))
        {
            var end = match.Index + match.Length;
            var inside = text[(match.Index + 1)..(end - 1)];
            if (_plain.TryGetValue(inside, out var plain))
                found.Add((match.Index, plain));
            else if (Formatted(inside) is { } formatted && !IsProgramsOwn(text, match.Index))
                found.Add((match.Index, formatted));
            else
                unknown.Add(match.Index..end);
        }

        return new(text, found, unknown);
    }

    /// <summary>Python and the shell also write a name and a colon in braces, and a script may use a variable's name for its own.</summary>
    public static bool IsProgramsOwn(string text, int start)
    {
        if (text.AsSpan(0, start) is [.., '$'])
            return true;
        var from = Math.Max(0, start - LongestCodeLine);
        var lineStart = from + text.AsSpan(from..start).LastIndexOf('\n') + 1;
        var line = text.AsSpan(lineStart, Math.Min(2 * LongestCodeLine, text.Length - lineStart));
        if (line.IndexOf('\n') is >= 0 and var lineEnd)
            line = line[..lineEnd];
        foreach (var literal in PythonFormatString().EnumerateMatches(line))
        {
            if (literal.Index < start - lineStart && start - lineStart < literal.Index + literal.Length)
                return true;
        }

        return false;
    }

    [GeneratedRegex(@"\{[^{}\n]+\}")]
    private static partial Regex Braces();

    [GeneratedRegex("""\b(?:[fF][rR]?|[rR][fF])(?:"+[^"]*"|'+[^']*')|(?:"[^"]*"|'[^']*')\.format\(""")]
    private static partial Regex PythonFormatString();

    private Placeholder? Formatted(string inside)
    {
        var colon = inside.LastIndexOf(':');
        if (colon < 0 || !_plain.TryGetValue(inside[..colon], out var plain))
            return null;
        var format = PrintfFormat.Parse(inside[(colon + 1)..]);
        var isText = plain.Variable is { Labels.Count: > 0 };
        return format is null || (isText && !format.IsForText)
            ? null
            : plain with
            {
                Written = $"{{{inside}}}",
                Format = format,
            };
    }
}
