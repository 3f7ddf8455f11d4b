using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>How large one table of known points may be.</summary>
internal static class KnownTableLimit
{
    public const int MostRows = 100_000;
    private const int MostMegabytes = 64;

    // A title, the header and remarks are lines too.
    private const int MostOtherLines = 1000;

    /// <summary>Reads the table. One that is far too large is refused without being parsed.</summary>
    public static Table Read(StudyFile file, Problem problem, StudyValue source)
    {
        if (file.Bytes.Length > MostMegabytes << 20)
            throw TooLarge(Invariant($"{MostMegabytes} MB"));
        var tooManyRows = Invariant($"{MostRows:N0} rows");
        if (!Workbook.Is(file.Bytes) && CountRecords(file.Bytes) > MostRows + MostOtherLines)
            throw TooLarge(tooManyRows);
        var table = Table.Read(file, KnownColumns.LikelyNames(problem), KnownColumns.TextNames(problem));
        return table.Rows.Count > MostRows ? throw TooLarge(tooManyRows) : table;

        InputException TooLarge(string limit) =>
            source.Mistake(
                $"{UserText.Quote(file.Name)} passes the limit of {limit} for known points; name a table of the best rows only"
            );
    }

    /// <summary>The lines that hold something. A line break between quotes ends none.</summary>
    private static int CountRecords(byte[] text)
    {
        var count = 0;
        var isQuoted = false;
        var hasContent = false;
        foreach (var letter in text)
        {
            isQuoted ^= letter == '"';
            hasContent |= letter is > (byte)' ' and not ((byte)',' or (byte)';');
            if (letter is (byte)'\n' or (byte)'\r' && hasContent && !isQuoted)
            {
                count++;
                hasContent = false;
            }
        }

        return count;
    }
}
