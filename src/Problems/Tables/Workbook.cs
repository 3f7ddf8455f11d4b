using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Dunlin.Problems;

/// <summary>Reads the visible sheets of an xlsx or xls file.</summary>
internal static class Workbook
{
    private const double LargestUnpacked = 4.0 * StudyFiles.Limit;
    private const long MostCells = 50_000_000;

    public static bool Is(byte[] bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Read(StudyFile file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (file.Bytes[0] == 0x50)
            {
                using var archive = new ZipArchive(new MemoryStream(file.Bytes));
                if (archive.Entries.Sum(entry => (double)entry.Length) > LargestUnpacked)
                    throw TooLarge(file);
            }

            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(file.Bytes));
            List<Sheet> sheets = [];
            var cells = 0L;
            do
            {
                List<TableRow> rows = [];
                for (var line = 1; reader.VisibleState is null or "visible" && reader.Read(); line++)
                {
                    if ((cells += reader.FieldCount) > MostCells)
                        throw TooLarge(file);
                    if (
                        TableRow.Of(
                            line,
                            Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader, column))
                        ) is
                        { } row
                    )
                        rows.Add(row);
                }

                if (rows.Count > 0)
                    sheets.Add(new(rows, reader.Name));
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged file can fail anywhere in the zip, XML and workbook readers, each with its own exceptions.
            throw new InputException(
                file.Name,
                0,
                $"cannot read this as a workbook ({error.Message.TrimEnd('.')}); save it as xlsx without a password, or as CSV"
            );
        }
    }

    private static InputException TooLarge(StudyFile file) =>
        new(
            file.Name,
            0,
            "the workbook passes the limit of 1 GB unpacked or 50,000,000 cells; save only the table, as CSV"
        );

    private static TableCell Cell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => new(""),
            double number when double.IsFinite(number) => new(number.ToString(CultureInfo.InvariantCulture), number),
            DateTime date => new(date.ToString("s", CultureInfo.InvariantCulture)),
            var other => new(Convert.ToString(other, CultureInfo.InvariantCulture)!.Trim()),
        };
}
