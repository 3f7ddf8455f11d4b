using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Reads a study from disk, with the evaluations of any earlier run that it takes known points from.</summary>
internal static class StudyOnDisk
{
    public static Study Load(string path) => StudyReader.Load(path, EvaluationsIn);

    // A study on disk may run any program, so the run that it names is trusted as far.
    private static byte[] EvaluationsIn(string folder)
    {
        try
        {
            using var stored = new StoredStudy(folder);
            var study = stored.ReadStudy(mayLoadPlugins: true);
            using var table = new MemoryStream();
            ExportFormats.WriteEvaluations(study, stored.Evaluations(study), table);
            return table.ToArray();
        }
        catch (StoreException unreadable)
        {
            throw new InputException(folder, 0, unreadable.Message);
        }
    }
}
