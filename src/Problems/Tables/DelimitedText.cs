using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Dunlin.Problems;

/// <summary>Splits text into rows, and works out which separator it uses.</summary>
internal static class DelimitedText
{
    private const int SampleRows = 200;

    // A comma or a space is often part of a cell; the others seldom are.
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    public static Sheet Read(StudyFile file, IReadOnlyList<string> wanted)
    {
        var text = file.Text();
        if (text.Contains('\0'))
            throw new InputException(file.Name, 1, "this is not a text table or a workbook; save it as CSV or xlsx");

        // Excel's own way to declare the separator.
        var isDeclared = text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', _, '\n', ..] && Separators.Contains(text[4]);
        var separator = isDeclared ? text[4] : Detect(text, wanted);
        return new([.. Split(isDeclared ? text[5..] : text, separator, file.Name)], Separator: separator);
    }

    private static char Detect(string text, IReadOnlyList<string> wanted)
    {
        var samples = Separators
            .Select(separator => new Sheet(
                [.. Split(text, separator, file: null).Take(SampleRows)],
                Separator: separator
            ))
            .ToList();
        if (
            samples.MaxBy(sample => TableHeader.Matches(sample, wanted)) is { } named
            && TableHeader.Matches(named, wanted) > 1
        )
            return named.Separator;
        var splitting = samples
            .Where(sample =>
                Splits(
                    sample.Rows.Any(row => row.HasNumber) ? sample.Rows.SkipWhile(row => !row.HasNumber) : sample.Rows
                )
            )
            .ToList();
        var likeliest = splitting.FirstOrDefault(sample => sample.Separator is not (',' or ' '))
            ?? splitting.MaxBy(ShareOfNumbers);
        return likeliest?.Separator ?? '\t';

        static bool Splits(IEnumerable<TableRow> rows) => rows.Sum(row => row.Cells.Count > 1 ? 1 : -1) > 0;
    }

    private static double ShareOfNumbers(Sheet sample) =>
        sample.Rows.SelectMany(row => row.Cells).Average(cell => CellNumbers.IsNumber(cell.Text) ? 1.0 : 0);

    // Without a file to blame, it is only trying the separator and lets bad quotes pass.
    private static IEnumerable<TableRow> Split(string text, char separator, string? file)
    {
        using var parser = new CsvParser(
            new StringReader(separator == ' ' ? text.Replace('\t', ' ') : text),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = separator.ToString(),
                IgnoreBlankLines = false,
                BadDataFound = null,
                TrimOptions = separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
                WhiteSpaceChars = separator == ' ' ? [] : [' '],
            }
        );
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            var raw = parser.RawRecord.TrimEnd('\n');
            if (file is not null && raw.Contains('\n') && raw.AsSpan().Count('"') % 2 == 1)
                throw new InputException(file, line, "a quote opens here and never closes; close it or remove it");
            var cells = parser
                .Record!.Select(cell => new TableCell(cell.Trim().Trim('\u200B')))
                .Where(cell => separator != ' ' || cell.Text.Length > 0);
            if (TableRow.Of(line, cells) is { } row)
                yield return row;
        }
    }
}
