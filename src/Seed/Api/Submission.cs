using System.Net.Http.Headers;
using System.Text;
using Dunlin.Problems;
using Dunlin.Studies;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace Dunlin.Seed;

/// <summary>A study in a request: its text alone, or a form with its files. A file's name is only ever a key, never a path.</summary>
internal static class Submission
{
    public const string Form = "multipart/form-data",
        StudyPart = "study",
        FilePart = "file";
    public const string TooLarge = "the study's files pass the limit of 256 MB; use smaller files";

    /// <summary>The study, its files, and room for the headers of their parts.</summary>
    public const long MostBytes = YamlReader.Limit + StudyFiles.Limit + (MostFiles * 1024);

    private const int MostFiles = StudyFiles.MostFiles;
    private const string DefaultName = "study.yaml";

    public static MultipartFormDataContent Write(StudySource source)
    {
        var form = new MultipartFormDataContent
        {
            Part(StudyPart, source.FileName, Encoding.UTF8.GetBytes(source.Text)),
        };
        foreach (var (name, bytes) in source.Files)
            form.Add(Part(FilePart, name, bytes));
        return form;
    }

    public static async Task<StudySource> ReadAsync(HttpRequest request, CancellationToken cancel)
    {
        if (
            request.GetTypedHeaders().ContentType is not { } type
            || !type.MediaType.Equals(Form, StringComparison.OrdinalIgnoreCase)
        )
            return new(
                DefaultName,
                await ReadTextAsync(DefaultName, request.Body, cancel),
                new Dictionary<string, byte[]>()
            );
        try
        {
            return await ReadFormAsync(new(type.Boundary.ToString(), request.Body, bufferSize: 1 << 16), cancel);
        }
        catch (Exception error) when (error is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            throw Malformed("the form is damaged or cut short");
        }
    }

    private static ByteArrayContent Part(string part, string fileName, byte[] bytes) =>
        new(bytes)
        {
            Headers =
            {
                ContentDisposition = new ContentDispositionHeaderValue("form-data")
                {
                    Name = part,
                    FileNameStar = fileName,
                },
            },
        };

    private static async Task<StudySource> ReadFormAsync(MultipartReader form, CancellationToken cancel)
    {
        var (files, room) = (new Dictionary<string, byte[]>(), StudyFiles.Limit);
        StudySource? source = null;
        while (await form.ReadNextSectionAsync(cancel) is { } section)
        {
            var header = section.GetContentDispositionHeader() ?? throw Malformed("a part has no name");
            var name = (header.FileNameStar.HasValue ? header.FileNameStar : header.FileName).ToString();
            if (header.Name == StudyPart && source is null)
            {
                name = name[(name.LastIndexOfAny(['/', '\\']) + 1)..] is { Length: > 0 } last ? last : DefaultName;
                source = new(name, await ReadTextAsync(name, section.Body, cancel), files);
                continue;
            }

            if (header.Name != FilePart || name.Length == 0 || files.ContainsKey(name))
                throw Malformed(
                    $"the part {UserText.Quote(header.Name.ToString())} is unknown, repeated or without a file name"
                );
            if (files.Count == MostFiles)
                throw new RefusalException(
                    StatusCodes.Status413PayloadTooLarge,
                    $"the study passes the limit of {MostFiles} files; use fewer"
                );
            room -= (files[name] = await ReadAtMostAsync(section.Body, room, TooLarge, cancel)).Length;
        }

        return source ?? throw Malformed("the form has no study");
    }

    private static async Task<string> ReadTextAsync(string name, Stream body, CancellationToken cancel) =>
        StudyReader.Decode(name, await ReadAtMostAsync(body, YamlReader.Limit, YamlReader.TooLarge, cancel));

    private static async Task<byte[]> ReadAtMostAsync(
        Stream body,
        long limit,
        string tooLarge,
        CancellationToken cancel
    )
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int count; (count = await body.ReadAsync(buffer, cancel)) > 0; )
        {
            if (bytes.Length + count > limit)
                throw new RefusalException(StatusCodes.Status413PayloadTooLarge, tooLarge);
            bytes.Write(buffer, 0, count);
        }

        return bytes.ToArray();
    }

    private static RefusalException Malformed(string cause) =>
        new(
            StatusCodes.Status400BadRequest,
            $"{cause}; send one part '{StudyPart}', and a part '{FilePart}' for each file, under the file name that the study uses"
        );
}
