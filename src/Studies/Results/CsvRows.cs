using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Writes CSV in which numbers read back exactly, and text never becomes a spreadsheet's formula.</summary>
internal sealed partial class CsvRows : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly StreamWriter _writer;
    private bool _isRowStarted;

    public CsvRows(Stream stream, IEnumerable<string> header)
    {
        _writer = new(stream, bufferSize: 1 << 14, leaveOpen: true);
        foreach (var name in header)
            Text(name);
        EndRow();
    }

    /// <summary>For each column, where its name stands among one problem's names; -1 if that problem has none such.</summary>
    public static int[] Places(IEnumerable<string> columns, IEnumerable<string> names)
    {
        var places = names
            .Index()
            .DistinctBy(entry => entry.Item)
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        return [.. columns.Select(column => places.GetValueOrDefault(column, -1))];
    }

    public CsvRows Text(string text)
    {
        if (
            text.AsSpan().ContainsAny("=+-@")
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        )
            text = FormulaStart().Replace(text, "'");
        return Cell(text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
    }

    public CsvRows Number(double? number) => number is { } value ? Formatted(value) : Cell("");

    public CsvRows Numbers(IEnumerable<double?> numbers) =>
        numbers.Aggregate(this, (row, number) => row.Number(number));

    public CsvRows Count(long count) => Formatted(count);

    /// <summary>Writes a point's values at their <see cref="Places"/>. A choice between texts is written as its text.</summary>
    public void Point(Problem problem, int[] places, IReadOnlyList<double>? point)
    {
        foreach (var place in places)
        {
            var value = place < 0 ? null : point?[place];
            if (value is not null && problem.Variables[place].Labels is { Count: > 0 } labels)
                Text(labels[(int)value]);
            else
                Number(value);
        }
    }

    public void EndRow()
    {
        _writer.Write('\n');
        _isRowStarted = false;
    }

    public void Dispose() => _writer.Dispose();

    // Where the list separator is a semicolon, a spreadsheet also starts a cell in the middle of ours.
    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@])""")]
    private static partial Regex FormulaStart();

    private CsvRows Formatted<T>(T number)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        number.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        return Cell(digits[..length]);
    }

    private CsvRows Cell(ReadOnlySpan<char> text)
    {
        if (_isRowStarted)
            _writer.Write(',');
        _writer.Write(text);
        _isRowStarted = true;
        return this;
    }
}
