namespace Dunlin.Problems;

/// <summary>The one reader of users' tables: delimited text in any common dialect, or a workbook.</summary>
internal sealed class Table
{
    private readonly CellNumbers _numbers;
    private readonly int _headerLine;

    private Table(string file, TableRow? header, IReadOnlyList<TableRow> rows, char separator)
    {
        (File, Rows, _headerLine, _numbers) = (file, rows, header?.Line ?? 1, new(rows, separator));
        Columns = [.. header?.Cells.Select(cell => cell.Text) ?? []];
    }

    public string File { get; }

    /// <summary>The names in the header, as written.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The rows below the header; at least one.</summary>
    public IReadOnlyList<TableRow> Rows { get; }

    /// <summary>Reads a table that has a header.</summary>
    /// <param name="file">The table.</param>
    /// <param name="wanted">Names that the header is likely to hold. They help to find it, and none is required.</param>
    public static Table Read(StudyFile file, params IReadOnlyList<string> wanted) =>
        Read(file, wanted, textColumns: []);

    /// <summary>Reads a table that has a header, and some of whose columns hold text.</summary>
    /// <param name="file">The table.</param>
    /// <param name="wanted">Names that the header is likely to hold.</param>
    /// <param name="textColumns">Columns in which a word such as <c>sum</c> is a value, and marks no row of totals.</param>
    public static Table Read(StudyFile file, IReadOnlyList<string> wanted, IReadOnlyList<string> textColumns)
    {
        var sheet = Open(file, wanted);
        var index = TableHeader.Find(sheet, wanted);
        if (index < 0)
            throw new InputException(
                file.Name,
                sheet.Rows[0].Line,
                $"the table has no header; add a first row that names the columns{(wanted.Count > 0 ? $" ({string.Join(", ", wanted)})" : "")}"
            );
        var header = sheet.Rows[index];
        var rows = sheet
            .Rows.Skip(index + 1)
            .Where(row => !IsRemark(row) && !row.Cells.SequenceEqual(header.Cells))
            .ToList();
        if (rows.Count == 0)
            throw new InputException(file.Name, header.Line, "the table has no rows below its header; add them");

        // NumPy writes its header as a comment.
        if (sheet.Separator == ' ' && header[0].Text == "#" && header.Cells.Count > rows[0].Cells.Count)
            header = header with { Cells = [.. header.Cells.Skip(1)] };
        var table = new Table(file.Name, header, rows, sheet.Separator);
        var startsWithText = textColumns.Select(TableHeader.Loose).Contains(TableHeader.Loose(header[0].Text));
        foreach (var row in rows)
        {
            if (!startsWithText)
                table.RefuseTotals(row);
            table.CheckShape(row, sheet.Separator);
        }

        return table;
    }

    /// <summary>Reads rows of numbers, such as a vector or a matrix, skipping any title or header above them.</summary>
    public static IReadOnlyList<(int Line, double[] Values)> ReadNumbers(StudyFile file)
    {
        var sheet = Open(file, []);
        var rows = sheet.Rows.Where(row => !IsRemark(row)).SkipWhile(row => !row.HasNumber).ToList();
        if (rows.Count == 0)
            throw new InputException(
                file.Name,
                sheet.Rows[0].Line,
                "the file holds no numbers; write them in rows, separated by commas or spaces"
            );
        var table = new Table(file.Name, null, rows, sheet.Separator);
        return
        [
            .. rows.Select(row => (row.Line, row.Cells.Select((_, column) => table.Number(row, column)).ToArray())),
        ];
    }

    /// <summary>The index of the column with one of these names, in any letter case, or null.</summary>
    public int? OptionalColumn(params IReadOnlyList<string> names)
    {
        List<int> Where(Func<string, string> form) =>
            [
                .. Enumerable
                    .Range(0, Columns.Count)
                    .Where(column =>
                        form(Columns[column]).Length > 0 && names.Any(name => form(name) == form(Columns[column]))
                    ),
            ];

        var found = Where(name => name) is { Count: > 0 } exact ? exact : Where(TableHeader.Loose);
        return found.Count switch
        {
            0 => null,
            1 => found[0],
            _ => throw new InputException(
                File,
                _headerLine,
                $"columns {found[0] + 1} and {found[1] + 1} could both be '{names[0]}'; rename or remove one"
            ),
        };
    }

    /// <summary>The index of the column with one of these names, in any letter case.</summary>
    public int Column(params IReadOnlyList<string> names) =>
        OptionalColumn(names)
        ?? throw new InputException(
            File,
            _headerLine,
            $"the table has no column '{names[0]}'; "
                + (
                    Spelling.Nearest(names[0], Columns) is { } nearest && names[0].Length > 1
                        ? $"add it, or rename {UserText.Quote(nearest)} if that is the one"
                        : $"add it (the header has {string.Join(", ", Columns.Take(20).Select(UserText.Quote))})"
                )
        );

    /// <summary>A cell's finite number. An empty cell is a mistake, never zero.</summary>
    public double Number(TableRow row, int column) =>
        _numbers.Read(row[column], column, out var trouble)
        ?? throw Mistake(
            row,
            $"{(column < Columns.Count ? UserText.Quote(Columns[column]) : $"cell {column + 1}")} {trouble}{row.Hint}"
        );

    /// <summary>A whole column of numbers.</summary>
    public double[] Numbers(int column) => [.. Rows.Select(row => Number(row, column))];

    public InputException Mistake(TableRow row, string text) => new(File, row.Line, text);

    public InputException HeaderMistake(string text) => new(File, _headerLine, text);

    private static Sheet Open(StudyFile file, IReadOnlyList<string> wanted)
    {
        var sheets = Workbook.Is(file.Bytes) ? Workbook.Read(file) : [DelimitedText.Read(file, wanted)];
        var best = sheets
            .Where(sheet => sheet.Rows.Count > 0)
            .GroupBy(sheet => (TableHeader.Matches(sheet, wanted), sheet.Rows.Any(row => row.HasNumber)))
            .MaxBy(group => group.Key)
            ?.ToList()
            ?? throw new InputException(file.Name, 1, "the file is empty; put the table in it");
        return best.Count == 1
            ? best[0]
            : throw new InputException(
                file.Name,
                0,
                $"the sheets {UserText.Quote(best[0].Name)} and {UserText.Quote(best[1].Name)} could both be the table; hide or remove one"
            );
    }

    // '#3' and '#N/A' are cells. Backticks fence a table that was copied from Markdown.
    private static bool IsRemark(TableRow row) =>
        row[0].Text is "#" or ['#', ' ' or '#', ..] or ['`', '`', '`', ..]
        && !row[0].Text.StartsWith("###", StringComparison.Ordinal);

    private void RefuseTotals(TableRow row)
    {
        if (TableHeader.Loose(row[0].Text) is "TOTAL" or "TOTALS" or "SUM" or "GRANDTOTAL")
            throw Mistake(row, $"the row {UserText.Quote(row[0].Text)} looks like a sum of the others; remove it");
    }

    private void CheckShape(TableRow row, char separator)
    {
        // In a workbook a note beside the table cannot shift the cells. Between spaces a missing cell shifts all that follow.
        if (
            separator == '\0'
            || row.Cells.Count == Columns.Count
            || (row.Cells.Count < Columns.Count && separator != ' ')
        )
            return;
        throw Mistake(
            row,
            $"this row has {row.Cells.Count} cells, but the header on line {_headerLine} has {Columns.Count}; "
                + separator switch
                {
                    ',' => "name every column, write decimals with a point, and put text that holds a comma in quotes",
                    ' ' => "fill in every cell, and put text that holds a space in quotes",
                    _ => "name every column, or remove the extra cells",
                }
        );
    }
}
