using System.Text;

namespace Dunlin.Problems;

/// <summary>An argument, or the text of a file, with its placeholders found.</summary>
/// <param name="Text">As it was written.</param>
/// <param name="Found">Each placeholder, and where it begins.</param>
/// <param name="Unknown">The other texts in braces. They stay as they are.</param>
internal sealed record Template(
    string Text,
    IReadOnlyList<(int Start, Placeholder Placeholder)> Found,
    IReadOnlyList<Range> Unknown
)
{
    /// <summary>Those that would be placeholders, if they were not in strings that Python may format itself.</summary>
    public IReadOnlyList<Range> InPythonStrings { get; init; } = [];

    public IEnumerable<Placeholder> Placeholders => Found.Select(found => found.Placeholder);

    public bool UsesVariables => Placeholders.Any(placeholder => placeholder.Variable is not null);

    public bool UsesSeed => Placeholders.Any(placeholder => placeholder is { Variable: null, Constant: null });

    public string Fill(double[] point, int? seed)
    {
        var filled = new StringBuilder();
        var copied = 0;
        foreach (var (start, placeholder) in Found)
        {
            filled.Append(Text, copied, start - copied).Append(placeholder.TextOf(placeholder.ValueAt(point, seed)));
            copied = start + placeholder.Written.Length;
        }

        return filled.Append(Text, copied, Text.Length - copied).ToString();
    }
}
