using System.CommandLine;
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
            ReportView.Warn(Report.Write(stored.Results(study), folder.Folder(parsed), stored.Evaluations(study)));
            Terminal.Line(Path.Combine(folder.Folder(parsed), Report.FileName));
            return ExitCode.Done;
        });
        return command;
    }
}
