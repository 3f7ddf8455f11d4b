using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Dunlin.Problems;

internal enum TokenKind
{
    End,
    Number,
    Name,
    Superscript,
    Symbol,
}

/// <summary>A word of a formula, and where it stands. Its text is in the plain spelling: <c>*</c> for <c>×</c>, a name without brackets.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Start, int End)
{
    public string Symbol => Kind == TokenKind.Symbol ? Text : "";
}

/// <summary>Cuts a formula into words, one at a time.</summary>
internal sealed partial class FormulaScanner
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻",
        Plain = "0123456789-";
    private const int Context = 20;
    private readonly string _text;

    public FormulaScanner(string text)
    {
        _text = text;
        Take();
    }

    public Token Next { get; private set; }

    public Token Last { get; private set; }

    public Token Take()
    {
        Last = Next;
        var start = Last.End;

        // Text from a web page brings spaces of no width with it.
        while (
            start < _text.Length
            && (char.IsWhiteSpace(_text[start]) || _text[start] is '\u200B' or '\u2060' or '\u2061')
        )
            start++;
        Next = Scan(start);
        return Last;
    }

    public bool Take(string symbol) => Next.Symbol == symbol && Take().Symbol == symbol;

    public string Written(int start, int end) => _text[start..end];

    public string Written(Token token) => Written(token.Start, token.End);

    /// <summary>A mistake at a place in the formula, to be thrown.</summary>
    public ArgumentException Mistake(int at, string reason)
    {
        var (from, to) = (Math.Max(0, at - Context), Math.Min(_text.Length, at + Context));
        var excerpt =
            $"{(from > 0 ? "..." : "")}{_text[from..to].ReplaceLineEndings(" ").Trim()}{(to < _text.Length ? "..." : "")}";
        return new(Invariant($"column {at + 1} of '{excerpt}': {reason}"));
    }

    public double Number(Token token) =>
        double.TryParse(token.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : throw Mistake(
                token.Start,
                $"{UserText.Quote(Written(token))} is not a finite number; write one within ±1.7e308"
            );

    [GeneratedRegex(@"^([0-9]+(_[0-9]+)*\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?", RegexOptions.ExplicitCapture)]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"^[\p{L}_][\p{L}\p{Mn}\p{Nd}_₀-₉]*")]
    private static partial Regex NamePattern();

    private static int Match(Regex pattern, ReadOnlySpan<char> text)
    {
        var matches = pattern.EnumerateMatches(text);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    private Token Scan(int start)
    {
        var rest = _text.AsSpan(start);
        if (rest.IsEmpty)
            return new(TokenKind.End, "", start, start);
        if (Match(NumberPattern(), rest) is > 0 and var digits)
            return new(
                TokenKind.Number,
                _text.Substring(start, digits).Replace('−', '-').Replace("_", ""),
                start,
                start + digits
            );
        if (Match(NamePattern(), rest) is > 0 and var letters)
            return new(TokenKind.Name, _text.Substring(start, letters), start, start + letters);
        if (rest[0] == '[')
            return ScanBracketed(start);
        if (rest.Length - rest.TrimStart(Superscripts).Length is > 0 and var raised)
            return new(
                TokenKind.Superscript,
                string.Concat(_text.Substring(start, raised).Select(digit => Plain[Superscripts.IndexOf(digit)])),
                start,
                start + raised
            );

        var (symbol, length) = rest switch
        {
            ['*', '*', ..] => ("^", 2),
            ['<', '=', ..] or ['=', '<', ..] => ("<=", 2),
            ['>', '=', ..] or ['=', '>', ..] => (">=", 2),
            ['=', '=', ..] => ("=", 2),
            ['!', '=', ..] or ['<', '>', ..] or ['≠', ..] => throw Mistake(
                start,
                "'not equal' cannot guide a search; write abs(a - b) >= the least distance"
            ),
            ['−' or '–' or '‐' or '‑', ..] => ("-", 1),
            ['×' or '·' or '⋅' or '∙' or '∗', ..] => ("*", 1),
            ['÷' or '∕', ..] => ("/", 1),
            ['≤' or '⩽' or '≦', ..] => ("<=", 1),
            ['≥' or '⩾' or '≧', ..] => (">=", 1),
            ['+' or '-' or '*' or '/' or '^' or '(' or ')' or ',' or '<' or '>' or '=', ..] => (
                rest[..1].ToString(),
                1
            ),
            _ => throw Mistake(
                start,
                $"'{StringInfo.GetNextTextElement(_text, start)}' has no meaning in a formula; "
                    + rest[0] switch
                    {
                        '%' => "write mod(a, b) for a remainder",
                        '|' => "write abs(x) for an absolute value",
                        '√' => "write sqrt(x)",
                        '{' or '}' => "group with ( and )",
                        ';' => "separate arguments with commas",
                        '&' => "list each constraint on its own",
                        '.' => "write a function by its name alone, and put a name that holds a point in [brackets]",
                        _ => "remove it, or put a name that holds it in [brackets]",
                    }
            ),
        };
        return new(TokenKind.Symbol, symbol, start, start + length);
    }

    // Brackets may nest, for a name such as 'load [kN]'.
    private Token ScanBracketed(int start)
    {
        for (var (end, depth) = (start, 0); end < _text.Length; end++)
        {
            depth += _text[end] switch
            {
                '[' => 1,
                ']' => -1,
                _ => 0,
            };
            if (depth == 0)
                return new(TokenKind.Name, _text[(start + 1)..end].Trim(), start, end + 1);
        }

        throw Mistake(start, "this '[' is never closed; add ']' after the name");
    }
}
