using System.Text;
using System.Text.Unicode;

namespace Dunlin.Problems;

/// <summary>A template that is a file. Every byte outside its placeholders stays as it is.</summary>
/// <param name="Template">Its text, with any byte order mark and with its own line ends.</param>
/// <param name="Encoding">One that gives the file's own bytes back.</param>
internal sealed record TemplateFile(Template Template, Encoding Encoding)
{
    // It has a letter for every byte, so it also carries text in any other legacy encoding unharmed.
    private static readonly Encoding Legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static TemplateFile Read(
        byte[] bytes,
        TemplateReader reader,
        TemplateLanguage language = TemplateLanguage.Data
    )
    {
        var encoding = UserText.WideEncodingOf(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Legacy);
        if (!Holds(encoding, bytes))
            encoding = Legacy;
        return new(reader.Read(encoding.GetString(bytes), language), encoding);
    }

    public byte[] Fill(double[] point, int? seed) => Encoding.GetBytes(Template.Fill(point, seed));

    /// <summary>A choice that is filled in here and that the encoding has no letters for, or null.</summary>
    public string? UnwritableLabel() =>
        Template
            .Placeholders.Distinct()
            .SelectMany(placeholder => placeholder.Variable?.Labels ?? [])
            .FirstOrDefault(label => Encoding.GetString(Encoding.GetBytes(label)) != label);

    private static bool Holds(Encoding encoding, byte[] bytes) =>
        encoding.GetBytes(encoding.GetString(bytes)).AsSpan().SequenceEqual(bytes);
}
