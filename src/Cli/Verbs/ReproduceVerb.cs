using System.CommandLine;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class ReproduceVerb
{
    public static Command Create()
    {
        var name = new Argument<string>("paper") { Description = "ling2008, ratnaweera2004 or yeung2009." };
        var trials = new Option<string>("--trials")
        {
            Description = "Trials for each cell. Default: the papers' 50.",
            HelpName = "N",
        };
        var table = new Option<string>("--table")
        {
            Description = "One table, by its number in the paper, such as II.",
            HelpName = "NUMBER",
        };
        var print = new Option<bool>("--print-study") { Description = "Print the study file, and run nothing." };
        var command = new Command(
            "reproduce",
            "Run a paper's experiments, and print its figures beside the measured ones."
        )
        {
            name,
            trials,
            table,
            print,
        };
        var runner = new StudyRunner(command);
        command.SetAction(
            async (parsed, _) =>
            {
                var paper = Given(parsed.GetRequiredValue(name), "dunlin").Pick("paper", Paper.All, each => each.Name);
                var tables = paper.Choose(parsed.GetValue(table));
                var study = paper.Study(
                    tables,
                    parsed.GetValue(trials) is { } count ? Given(count, trials.Name).WholeNumber(1, 5000) : null
                );
                if (!parsed.GetValue(print))
                    return await runner.RunAsync(parsed, study, results =>
                        ReproductionView.Print(paper, tables, results)
                    );
                Console.Write(study.Source.Text);
                return ExitCode.Done;
            }
        );
        return command;
    }

    private static StudyValue Given(string text, string option) =>
        StudyValue.Parse(text, option).Under(option, keyLine: 0);
}
