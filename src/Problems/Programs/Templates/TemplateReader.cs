using System.Text.RegularExpressions;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Finds the placeholders in a problem's arguments and templates. Other braces are the program's own.</summary>
internal sealed partial class TemplateReader
{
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

    public Template Read(string text, TemplateLanguage language = TemplateLanguage.Data)
    {
        var own = new OwnBraces(text, language);
        List<(int, Placeholder)> found = [];
        List<Range> unknown = [];
        List<Range> inStrings = [];
        foreach (var match in Braces().EnumerateMatches(text))
        {
            var range = match.Index..(match.Index + match.Length);
            var inside = text[range][1..^1];
            if (_plain.TryGetValue(inside, out var plain))
            {
                found.Add((match.Index, plain));
            }
            else if (inside.Contains(':') && own.Include(match.Index))
            {
                if (own.AreInDoubt && Formatted(inside) is not null)
                    inStrings.Add(range);
            }
            else if (Formatted(inside) is { } formatted)
            {
                found.Add((match.Index, formatted));
            }
            else
            {
                unknown.Add(range);
            }
        }

        return new(text, found, unknown) { InPythonStrings = inStrings };
    }

    [GeneratedRegex(@"\{[^{}\n]+\}")]
    private static partial Regex Braces();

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
