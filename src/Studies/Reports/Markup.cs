using System.Globalization;
using System.Text;

namespace Dunlin.Studies;

/// <summary>Text and numbers as HTML and SVG show them.</summary>
internal static class Markup
{
    /// <summary>Safe in an element and in a quoted attribute.</summary>
    public static string Escape(string text) =>
        Clean(text)
            .Replace("&", "&amp;")
            .Replace("<", "&lt;")
            .Replace(">", "&gt;")
            .Replace("\"", "&quot;")
            .Replace("'", "&#39;");

    /// <summary>Replaces what XML forbids, and what would reverse the text around it.</summary>
    public static string Clean(string text)
    {
        var clean = new StringBuilder(text.Length);
        foreach (var letter in text.EnumerateRunes())
        {
            var isBarred =
                letter.Value is not ('\n' or '\t' or '\r')
                && (
                    Rune.IsControl(letter)
                    || letter.Value is 0xFFFE or 0xFFFF or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069)
                );
            clean.Append((isBarred ? Rune.ReplacementChar : letter).ToString());
        }

        return clean.ToString();
    }

    /// <summary>Cuts out the middle, as the names of a sweep differ at their ends.</summary>
    public static string Shorten(string text, int most) =>
        text.Length <= most ? text : $"{text[..(most / 2)]}…{text[^((most - 1) / 2)..]}";

    public static string Number(double? number, int digits = 6) =>
        number
            ?.ToString($"g{digits}", CultureInfo.InvariantCulture)
            .Replace("e+0", "e")
            .Replace("e+", "e")
            .Replace("e-0", "e-")
        ?? "–";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";
}
