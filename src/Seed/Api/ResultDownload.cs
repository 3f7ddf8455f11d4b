using System.IO.Compression;
using Dunlin.Node;
using Dunlin.Studies;
using Microsoft.AspNetCore.Http;

namespace Dunlin.Seed;

/// <summary>The files of an output folder, written by the code that writes them for a run.</summary>
internal static class ResultDownload
{
    public const string Archive = "results.zip",
        ContentType = "application/octet-stream";

    public static byte[] Make(StudyResults results, StudyEvaluations evaluations, string name)
    {
        var folder = Directory.CreateTempSubdirectory("dunlin-");
        try
        {
            ResultFiles.Write(results, folder.FullName);
            if (name is Archive or Report.FileName)
                Report.Write(results, folder.FullName, evaluations.Of);
            if (name == Archive)
            {
                using var archive = new MemoryStream();
                ZipFile.CreateFromDirectory(folder.FullName, archive);
                return archive.ToArray();
            }

            // The name is only ever compared, never made into a path.
            return File.ReadAllBytes(
                folder.GetFiles().FirstOrDefault(file => file.Name == name)?.FullName
                    ?? throw new RefusalException(
                        StatusCodes.Status404NotFound,
                        $"the study has no such file; {Archive} holds those that it has"
                    )
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
