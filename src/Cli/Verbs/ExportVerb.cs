using System.CommandLine;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class ExportVerb
{
    public static Command Create()
    {
        var command = new Command("export", "Print what a run has stored, in another tool's format.");
        var folder = new StoredArguments(command, ", or with --cluster a study's id, name or file");
        var format = new Option<string>("--format")
        {
            Description = "What to print.",
            Required = true,
        }.AcceptOnlyFromAmong(ExportFormats.Names);
        command.Options.Add(format);
        var cluster = new ClusterOptions(command);
        command.SetAction(
            async (parsed, cancel) =>
            {
                // A folder is read as it is, whatever cluster its study runs on.
                if (cluster.IsGiven(parsed) && !Directory.Exists(folder.Folder(parsed)))
                    await FromClusterAsync(
                        cluster,
                        parsed,
                        folder.Folder(parsed),
                        parsed.GetRequiredValue(format),
                        cancel
                    );
                else
                    FromFolder(folder, parsed, parsed.GetRequiredValue(format));
                return ExitCode.Done;
            }
        );
        return command;
    }

    private static void FromFolder(StoredArguments folder, ParseResult parsed, string format)
    {
        using var stored = folder.Open(parsed, out var study);
        using var output = Console.OpenStandardOutput();
        if (format == ExportFormats.Evaluations)
            ExportFormats.WriteEvaluations(study, stored.Evaluations(study), output);
        else
            ExportFormats.Write(format, stored.Results(study), output);
    }

    // Nothing is printed until all has arrived, so a seed that dies halfway cannot leave half a table.
    private static async Task FromClusterAsync(
        ClusterOptions options,
        ParseResult parsed,
        string given,
        string format,
        CancellationToken cancel
    )
    {
        using var cluster = options.Connect(parsed);
        var study = await ClusterStudy.FindAsync(cluster, given, cancel);
        await using var whole = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );
        await cluster.ExportAsync(study.Id, format, whole, cancel);
        whole.Position = 0;
        await using var output = Console.OpenStandardOutput();
        await whole.CopyToAsync(output, cancel);
    }
}
