using System.CommandLine;
using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class ExportVerb
{
    private static readonly (string Name, Action<StoredStudy, Study, Stream> Write)[] Formats =
    [
        ("evaluations", WriteEvaluations),
        ("history", (stored, study, output) => ConvergenceTables.WriteHistory(stored.Results(study), output)),
        ("iohanalyzer", (stored, study, output) => ConvergenceTables.WriteIoh(stored.Results(study), output)),
        ("markdown", (stored, study, output) => ComparisonTable.WriteMarkdown(stored.Results(study), output)),
        ("latex", (stored, study, output) => ComparisonTable.WriteLatex(stored.Results(study), output)),
    ];

    public static Command Create()
    {
        var command = new Command("export", "Print what a run has stored, in another tool's format.");
        var folder = new StoredArguments(command);
        var format = new Option<string>("--format")
        {
            Description = "What to print.",
            Required = true,
        }.AcceptOnlyFromAmong([.. Formats.Select(entry => entry.Name)]);
        command.Options.Add(format);
        command.SetAction(parsed =>
        {
            using var stored = folder.Open(parsed, out var study);
            using var output = Console.OpenStandardOutput();
            Formats.Single(entry => entry.Name == parsed.GetRequiredValue(format)).Write(stored, study, output);
            return ExitCode.Done;
        });
        return command;
    }

    private static void WriteEvaluations(StoredStudy stored, Study study, Stream output)
    {
        if (!study.Pairings.Any(pairing => pairing.Problem.IsCostly))
            throw new InputException(
                "--format",
                0,
                "only the evaluations of programs and plug-ins are journalled, and this study has none; trials.csv has each trial's best"
            );
        EvaluationTable.Write(study, stored.Evaluations, output);
    }
}
