using System.CommandLine;
using Dunlin.Studies;

namespace Dunlin.Cli;

internal static class RunVerb
{
    public static Command Create()
    {
        var study = StudyArgument.Create();
        var command = new Command("run", "Run a study, or go on with it.") { study };
        var runner = new StudyRunner(command);
        command.SetAction((parsed, _) =>
        {
            WarmUp.Start();
            return runner.RunAsync(parsed, StudyReader.Load(parsed.GetRequiredValue(study)), ResultsView.Print);
        });
        return command;
    }
}
