namespace Dunlin.Problems;

/// <summary>A cell's trimmed text and, where a workbook stores it as a number, that number.</summary>
internal readonly record struct TableCell(string Text, double? Stored = null);

/// <summary>A row that is not empty, without its trailing empty cells. Its line counts from 1.</summary>
internal sealed record TableRow(int Line, IReadOnlyList<TableCell> Cells)
{
    public TableCell this[int column] => column < Cells.Count ? Cells[column] : new("");

    public bool HasNumber => Cells.Any(cell => CellNumbers.IsNumber(cell.Text));

    /// <summary>What to add to a mistake in a row that may not be data at all.</summary>
    public string Hint =>
        HasNumber ? "" : " (this row has no number at all: if it holds units or a note, start it with '# ')";

    /// <summary>The row, or null if it is empty.</summary>
    public static TableRow? Of(int line, IEnumerable<TableCell> cells)
    {
        TableCell[] all = [.. cells];
        var width = Array.FindLastIndex(all, cell => cell.Text.Length > 0) + 1;
        return width == 0 ? null : new(line, width == all.Length ? all : all[..width]);
    }
}

/// <summary>The rows of a worksheet, or of a text split at one separator.</summary>
internal sealed record Sheet(IReadOnlyList<TableRow> Rows, string Name = "", char Separator = '\0');
