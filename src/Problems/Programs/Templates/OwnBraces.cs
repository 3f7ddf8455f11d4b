using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>What a text is written in, as far as that decides whose its braces are.</summary>
internal enum TemplateLanguage
{
    Data,

    /// <summary>Any other script, or an argument. It may hold a few lines of Python.</summary>
    Script,
    Python,
}

/// <summary>
/// Finds where a name and a format in braces are the program's own, as in Python's <c>f"{x:.3f}"</c> and the shell's
/// <c>${x:-5d}</c>. A script may use a variable's name for one of its own, which has another value.
/// </summary>
internal sealed partial class OwnBraces(string text, TemplateLanguage language)
{
    private IEnumerator<Match>? _strings;
    private Match? _current;

    /// <summary>Whether Python may never format the string in which the last braces stood, so that they may be a slip.</summary>
    public bool AreInDoubt =>
        language == TemplateLanguage.Python
        && _current is { Value: not ['#', ..] }
        && !_current.Groups["prefix"].Value.Contains('f', StringComparison.OrdinalIgnoreCase)
        && !CallsFormat;

    private bool CallsFormat { get; } =
        language == TemplateLanguage.Python && text.Contains(".format", StringComparison.Ordinal);

    /// <param name="start">Where some braces begin. It must not fall from one call to the next.</param>
    public bool Include(int start)
    {
        if (_strings is null)
        {
            _strings = Strings().GetEnumerator();
            _current = _strings.MoveNext() ? _strings.Current : null;
        }

        while (_current is not null && _current.Index + _current.Length <= start)
            _current = _strings.MoveNext() ? _strings.Current : null;
        return _current?.Index < start || text.AsSpan(0, start) is [.., '$'];
    }

    [GeneratedRegex(
        """"#[^\n]*|(?<prefix>\b[a-zA-Z]{1,2})?(?:"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')""""
    )]
    private static partial Regex CommentOrString();

    [GeneratedRegex("""\b(?:[fF][rR]?|[rR][fF])\\?(?:"+[^"\n]*"|'+[^'\n]*')|(?:"[^"\n]*"|'[^'\n]*')\.format\(""")]
    private static partial Regex FormatString();

    private IEnumerable<Match> Strings() =>
        language switch
        {
            TemplateLanguage.Python => CommentOrString().Matches(text),
            TemplateLanguage.Script when text.Contains("python", StringComparison.Ordinal) => FormatString()
                .Matches(text),
            _ => [],
        };
}
