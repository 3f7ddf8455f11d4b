using System.Globalization;
using System.Text;

namespace Dunlin.Problems;

/// <summary>Brings users' text in from their files, and safely back out to a terminal.</summary>
internal static class UserText
{
    private const int LongestQuote = 60;

    /// <summary>Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, and ends every line with a line feed.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var text = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(bytes),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            [0xEF, 0xBB, 0xBF, .. var rest] => DecodeUnmarked(rest),
            _ => DecodeUnmarked(bytes),
        };

        // Joined files carry marks in the middle, and DOS tools end a file with Ctrl-Z.
        return text.Replace("\uFEFF", "").TrimEnd('\u001A', '\0').Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    /// <summary>The text with each character that could steer a terminal, or cannot be seen, spelled out.</summary>
    public static string Printable(string text) =>
        text.Any(IsHidden) ? string.Concat(text.Select(letter => IsHidden(letter) ? $"\\u{(int)letter:X4}" : letter.ToString())) : text;

    /// <summary>The text in quotes for a message, cut short if it is long.</summary>
    public static string Quote(string text) => text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    private static bool IsHidden(char letter) => char.GetUnicodeCategory(letter)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;

    private static string DecodeUnmarked(ReadOnlySpan<byte> bytes)
    {
        // In UTF-16 every digit and separator has a zero byte, always on the same side.
        var (even, odd, sample) = (0, 0, Math.Min(bytes.Length, 4096));
        for (var index = 0; index < sample; index++)
        {
            if (bytes[index] == 0)
                (index % 2 == 0 ? ref even : ref odd)++;
        }

        if (Math.Max(even, odd) > (sample / 8) + (2 * Math.Min(even, odd)))
            return (odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode).GetString(bytes);
        return (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);
    }
}
