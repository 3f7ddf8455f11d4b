using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Dunlin.Problems;

/// <summary>Brings users' text in from their files, and safely back out to a terminal.</summary>
internal static class UserText
{
    private const int LongestQuote = 60;

    /// <summary>Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, and ends every line with a line feed.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [0xEF, 0xBB, 0xBF, .. var rest])
            bytes = rest;
        var text = WideEncodingOf(bytes)?.GetString(bytes)
            ?? (Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes));

        // Joined files carry marks in the middle, and DOS tools end a file with Ctrl-Z.
        return text.Replace("\uFEFF", "")
            .TrimEnd('\u001A', '\0')
            .Replace("\r\r\n", "\n")
            .Replace("\r\n", "\n")
            .Replace('\r', '\n');
    }

    /// <summary>UTF-16 or UTF-32, if the text is in one of them.</summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => UnmarkedUtf16Of(bytes),
        };

    /// <summary>The first line, or else 0, that only another legacy encoding explains: Western words never hold four accents in a row.</summary>
    public static int LineInUnknownEncoding(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Contains((byte)0))
            return 0;
        var line = 0;
        foreach (var range in bytes.Split((byte)'\n'))
        {
            line++;
            var code = bytes[range].IndexOf((byte)'#') is >= 0 and var comment ? bytes[range][..comment] : bytes[range];
            for (int index = 0, run = 0; index < code.Length; index++)
            {
                run = code[index] >= 0x80 ? run + 1 : 0;
                if (
                    run >= 4
                    && (index + 1 == code.Length || code[index + 1] < 0x80)
                    && !Utf8.IsValid(code.Slice(index + 1 - run, run))
                )
                    return line;
            }
        }

        return 0;
    }

    /// <summary>The text with each character that could steer a terminal, or cannot be seen, spelled out.</summary>
    public static string Printable(string text) =>
        text.Any(IsHidden)
            ? string.Concat(text.Select(letter => IsHidden(letter) ? $"\\u{(int)letter:X4}" : letter.ToString()))
            : text;

    /// <summary>The text in quotes for a message, cut short if it is long.</summary>
    public static string Quote(string text) =>
        text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    /// <summary>Some names in quotes, and how many more there are.</summary>
    public static string QuoteSome(IReadOnlyList<string> names)
    {
        const int MostNamed = 5;
        var named = string.Join(", ", names.Take(MostNamed).Select(name => $"'{name}'"));
        return names.Count > MostNamed
            ? FormattableString.Invariant($"{named} and {names.Count - MostNamed} more")
            : named;
    }

    // The two joiners belong to the spelling of several scripts, and of emoji.
    private static bool IsHidden(char letter) =>
        letter is not ('\u200C' or '\u200D')
        && char.GetUnicodeCategory(letter)
            is UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;

    private static Encoding? UnmarkedUtf16Of(ReadOnlySpan<byte> bytes)
    {
        // In UTF-16 every digit and separator has a zero byte, always on the same side.
        var (even, odd, sample) = (0, 0, Math.Min(bytes.Length, 4096));
        for (var index = 0; index < sample; index++)
        {
            if (bytes[index] == 0)
                (index % 2 == 0 ? ref even : ref odd)++;
        }

        if (Math.Max(even, odd) > (sample / 8) + (2 * Math.Min(even, odd)))
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        return null;
    }

    // UTF-8 into which a few legacy bytes were pasted stays UTF-8.
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        var legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
        var (mixed, lead) = (new StringBuilder(), 0);
        for (int index = 0, length; index < bytes.Length; index += length)
        {
            var isValid = Rune.DecodeFromUtf8(bytes[index..], out var letter, out length) == OperationStatus.Done;
            lead +=
                !isValid ? -1
                : length > 1 ? 1
                : 0;
            mixed.Append(isValid && length > 1 ? letter.ToString() : legacy.AsSpan(index, length));
        }

        return lead >= 0 ? mixed.ToString() : legacy;
    }
}
