using System.Globalization;
using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>Reads numbers with a decimal point or comma. Where <c>1,234</c> could be either, the table's other numbers decide.</summary>
internal sealed partial class CellNumbers(IReadOnlyList<TableRow> rows, char separator)
{
    private readonly Dictionary<int, Marks> _columns = [];
    private Marks? _table;

    [Flags]
    private enum Marks
    {
        None = 0,
        Point = 1,
        Comma = 2,
    }

    public static bool IsNumber(string text) => WithPoint(text) is not null || WithComma(text) is not null;

    /// <summary>The cell's number, or else null and what is wrong, worded to follow the cell's name.</summary>
    public double? Read(TableCell cell, int column, out string trouble)
    {
        trouble = "";
        if (cell.Stored is { } stored)
            return stored;
        var (point, comma) = (WithPoint(cell.Text), WithComma(cell.Text));
        if (point is null || comma is null || point == comma)
        {
            if ((point ?? comma) is null)
                trouble =
                    cell.Text.Length == 0
                        ? "is empty; fill it in, or remove the row"
                        : $"must be a finite number, but is {UserText.Quote(cell.Text)}; write the number alone";
            return point ?? comma;
        }

        var marks = MarksOf(column);
        if (marks == Marks.Comma)
            return comma;
        if (marks == Marks.Point || (marks == Marks.None && separator != ';' && !cell.Text.Contains(',')))
            return point;
        trouble = FormattableString.Invariant(
            $"is {UserText.Quote(cell.Text)}, which could mean {point} or {comma}; remove the thousands separator, or add a 0 to the decimals"
        );
        return null;
    }

    private static double? WithComma(string text) =>
        WithPoint(
            text.AsSpan().ContainsAny('.', ',')
                ? string.Concat(
                    text.Select(letter =>
                        letter switch
                        {
                            ',' => '.',
                            '.' => ',',
                            _ => letter,
                        }
                    )
                )
                : text
        );

    private static double? WithPoint(string text)
    {
        if (Plain(text) is { } plain)
            return plain;
        text = string.Concat(
            text.Select(letter =>
                letter switch
                {
                    '\u2212' or '\u2013' => '-',
                    >= '\uFF0B' and <= '\uFF19' => (char)(letter - '\uFF10' + '0'), // Full-width signs and digits.
                    _ => letter,
                }
            )
        );
        return Plain(
            Grouped().Match(text) is { Success: true } grouped
                ? text.Replace(grouped.Groups["mark"].Value, "")
                : text.Replace('D', 'e').Replace('d', 'e')
        ); // Fortran writes 1.5D+02.
    }

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    private static Marks Evidence(IEnumerable<TableCell> cells) =>
        cells
            .Where(cell => cell.Stored is null && cell.Text.AsSpan().ContainsAny('.', ','))
            .Aggregate(Marks.None, (marks, cell) => marks
                | (WithPoint(cell.Text), WithComma(cell.Text)) switch
                {
                    (not null, null) => Marks.Point,
                    (null, not null) => Marks.Comma,
                    _ => Marks.None,
                });

    [GeneratedRegex(
        @"^[+-]?[1-9][0-9]{0,2}(?<mark>[, '\u2019\u00A0\u202F\u2009])[0-9]{3}(?:\k<mark>[0-9]{3})*(?:\.[0-9]*)?$"
    )]
    private static partial Regex Grouped();

    private Marks MarksOf(int column)
    {
        if (!_columns.TryGetValue(column, out var marks))
            _columns[column] = marks = Evidence(rows.Select(row => row[column]));
        return marks != Marks.None ? marks : _table ??= Evidence(rows.SelectMany(row => row.Cells));
    }
}
