using System.CommandLine;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class ReportVerb
{
    public static Command Create()
    {
        var command = new Command("report", "Write report.html and its plots from what a run has stored.");
        var folder = new StoredArguments(command);
        command.SetAction(parsed =>
        {
            using var stored = folder.Open(parsed, out var study);
            Warn(Report.Write(stored.Results(study), folder.Folder(parsed), stored.Evaluations));
            Terminal.Line(Path.Combine(folder.Folder(parsed), Report.FileName));
            return ExitCode.Done;
        });
        return command;
    }

    /// <summary>The results are saved by now, so nothing that goes wrong here may fail the run.</summary>
    public static void WriteAfterRun(StudyResults results, string folder)
    {
        StoredStudy? stored = null;
        try
        {
            Warn(Report.Write(results, folder, pairing => (stored ??= new(folder)).Evaluations(pairing)));
        }
        catch (Exception error)
        {
            Terminal.Note($"warning: the results are saved, but the report is not up to date: {error.Message.TrimEnd('.')}; 'dunlin report' tries again");
        }
        finally
        {
            stored?.Dispose();
        }
    }

    private static void Warn(IEnumerable<string> troubles)
    {
        foreach (var trouble in troubles.Distinct())
            Terminal.Note($"warning: a part of the report could not be drawn: {trouble}");
    }
}
