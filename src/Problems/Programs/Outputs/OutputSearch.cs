using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>One look for an output in a text, which it is given line by line or, if its pattern spans lines, at once.</summary>
internal sealed class OutputSearch(OutputPattern pattern)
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
        var match = pattern.Read.Match(text);

        // Fortran pads its lines with blanks, which whoever wrote the pattern could not see.
        if (!match.Success && (pattern.SpansLines || text is [.., ' ' or '\t']))
            match = pattern.Read.Match(string.Join('\n', text.Split('\n').Select(line => line.TrimEnd(' ', '\t'))));
        for (; match.Success; match = match.NextMatch())
        {
            if (pattern.Take == "first" && _count > 0)
                return;
            Take(match);
        }
    }

    private static string Explain(string text, Match match) =>
        $"it finds {UserText.Quote(text)} in: {NearestLine.Shown(match.Value)}"
        + (text.Contains("***") ? " (Fortran prints asterisks for a number that is too wide for its field)" : "");

    private void Take(Match match)
    {
        var group = match.Groups.Values.Skip(1).FirstOrDefault(group => group.Success) ?? match;

        // A comma or a semicolon that ends the text only parts it from what follows.
        var text = group.Value.Trim().TrimEnd(',', ';');
        var number = PrintedNumber.Parse(text);
        if (pattern.Take == "last")
            _unreadable = null;
        if (number is null)
            _unreadable ??= Explain(text, match);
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
