using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Reads a study from disk, with the evaluations of any earlier run that it takes known points from.</summary>
internal static class StudyOnDisk
{
    public static Study Load(string path) => StudyReader.Load(path, EvaluationsIn);

    /// <summary>As <see cref="Load"/>, for a verb that checks or runs the study. It names the likely slips on standard error.</summary>
    public static Study Review(string path)
    {
        const int MostShown = 20;
        var study = Load(path);
        foreach (var warning in study.Warnings.Take(MostShown))
            Terminal.Note($"warning: {warning}");
        if (study.Warnings.Count > MostShown)
            Terminal.Note($"There are {study.Warnings.Count - MostShown:N0} more warnings.");
        return study;
    }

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
