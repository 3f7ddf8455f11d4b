using System.Text;
using System.Text.RegularExpressions;
using CsCheck;

namespace Dunlin.Studies.Tests;

/// <summary>What may become of a file.</summary>
internal static class Damaged
{
    private static readonly string[] Hazards =
    [
        "",
        " ",
        "\n",
        "\r",
        "\t",
        "\0",
        "\uFEFF",
        "é",
        "😀",
        "\"",
        "'",
        "\\",
        "#",
        "%",
        "&a ",
        "*a",
        ",",
        ";",
        ":",
        "=",
        "-",
        ".",
        "^",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        "/",
        "0",
        "-1",
        "0.5",
        "1e308",
        "1e999",
        "1e-320",
        "NaN",
        "Inf",
        "null",
        "2147483648",
        "99999999999999999999",
    ];

    /// <summary>Mostly copies with a few words replaced or a cut, and also jumbles of its words, and bytes at random.</summary>
    public static Gen<byte[]> Copies(byte[] sound)
    {
        // Latin-1 keeps every byte as it is.
        string[] words = [.. Regex.Matches(Encoding.Latin1.GetString(sound), @"[\w.]+|\W").Select(word => word.Value)];
        var word = Gen.OneOf(
            Gen.OneOf(words),
            Gen.OneOf(Hazards.Select(hazard => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(hazard))).ToArray())
        );
        var edited = Gen.Select(Gen.Int[0, words.Length - 1], word)
            .Array[1, 3]
            .Select(edits =>
                words.Select((kept, index) => edits.FirstOrDefault(edit => edit.Item1 == index).Item2 ?? kept)
            );
        var cut = Gen.Select(Gen.Int[0, words.Length], Gen.Int[0, words.Length], (end, resume) =>
            words[..end].Concat(words[resume..])
        );
        static Gen<byte[]> Bytes(Gen<IEnumerable<string>> texts) =>
            texts.Select(parts => Encoding.Latin1.GetBytes(string.Concat(parts)));
        return Gen.Frequency(
            (6, Bytes(edited)),
            (2, Bytes(cut)),
            (1, Bytes(word.Array[0, 30].Select(parts => parts.AsEnumerable()))),
            (1, Gen.Byte.Array[0, 60])
        );
    }
}
