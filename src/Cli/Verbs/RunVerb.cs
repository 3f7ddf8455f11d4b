using System.CommandLine;

namespace Dunlin.Cli;

internal static class RunVerb
{
    public static Command Create()
    {
        var study = StudyArgument.Create();
        var command = new Command("run", "Run a study, or go on with it.") { study };
        var runner = new StudyRunner(command);
        command.SetAction(
            (parsed, _) =>
            {
                // It costs more processor time than it saves, and one slot asks for one core.
                if (parsed.GetValue<int?>("--slots") != 1)
                    WarmUp.Start();
                return runner.RunAsync(parsed, StudyOnDisk.Review(parsed.GetRequiredValue(study)), ResultsView.Print);
            }
        );
        return command;
    }
}
