using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>One look for an output in a text, which it is given line by line or, if its pattern spans lines, at once.</summary>
internal sealed partial class OutputSearch(OutputPattern pattern)
{
    private double _value;
    private long _count;
    private string? _unreadable;

    public OutputPattern Pattern => pattern;

    /// <summary>Null if nothing has matched.</summary>
    public Reading? Found
    {
        get
        {
            if (_unreadable is not null)
                return Reading.Absent(
                    pattern.Source,
                    $"what '{pattern.Read}' finds in {pattern.Place} is not a number",
                    _unreadable
                );
            return _count == 0 ? null : new(pattern.Source, pattern.Take == "mean" ? _value / _count : _value);
        }
    }

    public void Search(string text)
    {
        // Fortran pads its lines with blanks, which whoever wrote the pattern could not see.
        if (pattern.SpansLines || text is [.., ' ' or '\t'])
        {
            var trimmed = string.Join('\n', text.Split('\n').Select(line => line.TrimEnd(' ', '\t')));
            if (trimmed.Length < text.Length && pattern.Read.Count(trimmed) > pattern.Read.Count(text))
                text = trimmed;
        }

        for (var match = pattern.Read.Match(text); match.Success; match = match.NextMatch())
        {
            if (pattern.Take == "first" && _count > 0)
                return;
            Take(match, text);
        }
    }

    private static string Explain(string text, Match match) =>
        $"it finds {UserText.Quote(text)} in: {NearestLine.Shown(match.Value)}"
        + (text.Contains("***") ? " (Fortran prints asterisks for a number that is too wide for its field)" : "");

    [GeneratedRegex(@"^(?:[eEdDqQ][+-]?[0-9]|\.[0-9])")]
    private static partial Regex RestOfNumber();

    /// <summary>Whether the group has left out a sign, a fraction or an exponent. A pattern that counts columns knows best.</summary>
    private bool IsCutShort(Group group, string text)
    {
        var written = pattern.Read.ToString();
        var after = text.AsSpan(group.Index + group.Length);
        var losesSign =
            text.AsSpan(0, group.Index) is [.., ' ' or '\t' or '=' or '\n', '-'] or ['-'] && !written.Contains('-');
        var endsNumber = group.Value is [.., >= '0' and <= '9'] or [.., '.'];
        var losesEnd = endsNumber && RestOfNumber().IsMatch(after) && !(after[0] == '.' && group.Value.Contains('.'));
        return !written.Contains('{') && (losesSign || losesEnd);
    }

    private void Take(Match match, string searched)
    {
        // .NET numbers a named group after the others, wherever it stands.
        var group = match.Groups.Values.Skip(1).Where(group => group.Success).MinBy(group => group.Index) ?? match;

        // A comma or a semicolon that ends the text only parts it from what follows.
        var text = group.Value.Trim().TrimEnd(',', ';');
        var number = PrintedNumber.Parse(text);
        if (pattern.Take == "last")
            _unreadable = null;
        if (number is null)
            _unreadable ??= Explain(text, match);
        else if (IsCutShort(group, searched))
            _unreadable ??=
                $"it finds {UserText.Quote(text)}, which is only a part of a number; write the group as (\\S+)";
        var value = number ?? double.NaN;
        if (pattern.Take == "max-abs")
            value = Math.Abs(value);
        _value = _count++ == 0 ? value : Combined(_value, value);
    }

    private double Combined(double earlier, double later) =>
        pattern.Take switch
        {
            "min" => Math.Min(earlier, later),
            "max" or "max-abs" => Math.Max(earlier, later),
            "sum" or "mean" => earlier + later,
            _ => later,
        };
}
