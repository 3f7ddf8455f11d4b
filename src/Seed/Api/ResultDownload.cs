using System.IO.Compression;
using Dunlin.Studies;
using Microsoft.AspNetCore.Http;

namespace Dunlin.Seed;

/// <summary>The files of an output folder, written as a run writes them, so that a download can never differ.</summary>
internal static class ResultDownload
{
    public const string Archive = "results.zip", ContentType = "application/octet-stream";

    public static byte[] Make(StudyResults results, string name)
    {
        var folder = Directory.CreateTempSubdirectory("dunlin-");
        try
        {
            ResultFiles.Write(results, folder.FullName);
            if (name == Archive)
            {
                using var archive = new MemoryStream();
                ZipFile.CreateFromDirectory(folder.FullName, archive);
                return archive.ToArray();
            }

            // The name is only ever compared, never made into a path.
            var files = folder.GetFiles();
            return File.ReadAllBytes(files.FirstOrDefault(file => file.Name == name)?.FullName ?? throw new RefusalException(
                StatusCodes.Status404NotFound, $"the study has no such file; it has {string.Join(", ", files.Select(file => file.Name).Order(StringComparer.Ordinal))} and {Archive}"));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
