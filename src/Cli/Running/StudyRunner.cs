using System.CommandLine;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>The options and the course of every verb that runs a study.</summary>
internal sealed class StudyRunner
{
    private readonly Option<string> _out = new("--out") { Description = "The output folder. Default: results/NAME.", HelpName = "DIR" };
    private readonly Option<bool> _json = new("--json") { Description = "Print result.json in place of the tables." };
    private readonly Option<int?> _slots = SlotsOption.Create();
    private readonly Option<bool> _fresh = new("--fresh") { Description = "Discard what the output folder has stored, and start over." };

    public StudyRunner(Command command)
    {
        foreach (var option in new Option[] { _out, _json, _slots, _fresh })
            command.Options.Add(option);
    }

    public async Task<int> RunAsync(ParseResult parsed, Study study, Action<StudyResults> print)
    {
        var folder = parsed.GetValue(_out) ?? Path.Combine("results", study.FolderName);
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new InputException("--out", 0, $"{UserText.Quote(folder)} is not a folder; name one, which need not exist yet");
        var run = new LocalRun(study, folder)
        {
            Settings = new() { Slots = parsed.GetValue(_slots) ?? Environment.ProcessorCount },
            Fresh = parsed.GetValue(_fresh),
            Logging = WarningLog.AddTo,
        };

        using var interrupt = new Interrupt();
        var (status, results) = await ProgressView.ShowAsync(study.Name, show => run.RunAsync(show, interrupt.Token));
        if (parsed.GetValue(_json))
        {
            using var file = File.OpenRead(Path.Combine(folder, "result.json"));
            using var output = Console.OpenStandardOutput();
            await file.CopyToAsync(output);
        }
        else if (status.State == StudyState.Finished)
        {
            print(results);
        }

        return Conclude(status, folder);
    }

    private static int Conclude(StudyStatus status, string folder)
    {
        var (message, exitCode) = status.State switch
        {
            StudyState.Finished => ($"The results are in {folder}", ExitCode.Done),
            StudyState.Failed => ($"dunlin: {status.Error}", ExitCode.Failed),
            _ => ($"Interrupted with {status.Done:N0} of {status.Total:N0} trials done, and saved. Run the same command to go on.", ExitCode.Interrupted),
        };
        foreach (var line in message.Split('\n'))
            Console.Error.WriteLine(UserText.Printable(line));
        return exitCode;
    }
}
