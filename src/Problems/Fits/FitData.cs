using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>The part of a table that a fit uses.</summary>
/// <param name="File">The table's name in the study.</param>
/// <param name="Columns">The headers of the columns that the equation names, from left to right in the equation.</param>
/// <param name="Rows">The complete rows, with a cell for each of those columns.</param>
/// <param name="Skipped">How many rows were left out for a missing cell.</param>
internal sealed record FitData(
    string File,
    IReadOnlyList<string> Columns,
    IReadOnlyList<(int Line, double[] Cells)> Rows,
    int Skipped
)
{
    private const int MostNamed = 10;

    public static FitData Read(Table table, IReadOnlyList<int> columns, bool skipsMissing)
    {
        var rows = table.Rows.ToLookup(row => columns.Any(column => IsMissing(row[column])));
        var gaps = rows[true].ToList();
        if (gaps.Count > 0 && !skipsMissing)
        {
            var name = table.Columns[columns.First(column => IsMissing(gaps[0][column]))];
            var others =
                gaps.Count == 1
                    ? ""
                    : $", and cells are missing on {(gaps.Count > 2 ? "lines" : "line")} "
                        + string.Join(", ", gaps.Skip(1).Take(MostNamed).Select(row => Invariant($"{row.Line}")))
                        + (
                            gaps.Count > MostNamed + 1
                                ? Invariant($" and {gaps.Count - MostNamed - 1:N0} more")
                                : " too"
                        );
            throw table.Mistake(
                gaps[0],
                $"{UserText.Quote(name)} is missing in this row{others}; fill in the table, or add 'missing: skip' to the problem to leave such rows out{gaps[0].Hint}"
            );
        }

        return new(
            table.File,
            [.. columns.Select(column => table.Columns[column])],
            [.. rows[false].Select(row => (row.Line, columns.Select(column => table.Number(row, column)).ToArray()))],
            gaps.Count
        );
    }

    // How R, pandas, spreadsheets, databases and people write a value that they do not have.
    private static bool IsMissing(TableCell cell) =>
        cell.Text.ToUpperInvariant()
            is ""
                or "NA"
                or "N/A"
                or "#N/A"
                or "<NA>"
                or "NAN"
                or "NULL"
                or "NONE"
                or "?"
                or "."
                or "-"
                or "–"
                or "—";
}
