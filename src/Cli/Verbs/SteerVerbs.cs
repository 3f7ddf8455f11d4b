using System.CommandLine;
using Dunlin.Messages;

namespace Dunlin.Cli;

/// <summary>The verbs <c>pause</c>, <c>resume</c> and <c>cancel</c>.</summary>
internal static class SteerVerbs
{
    public static Command[] Create() =>
        [
            Create("pause", StudyState.Paused, "Pause a study on a cluster."),
            Create(
                "resume",
                StudyState.Running,
                "Go on with a study on a cluster that is paused, cancelled or failed."
            ),
            Create("cancel", StudyState.Cancelled, "End a study on a cluster. Its finished trials are kept."),
        ];

    private static Command Create(string verb, StudyState wanted, string description)
    {
        var study = ClusterStudy.Argument(ArgumentArity.ExactlyOne);
        var command = new Command(verb, description) { study };
        var options = new ClusterOptions(command);
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var cluster = options.Connect(parsed);
                var found = await ClusterStudy.FindAsync(cluster, parsed.GetRequiredValue(study), cancel);
                var steered = await cluster.SteerAsync(found.Id, verb, cancel);
                ClusterView.Print(steered);
                if (steered.ToStatus().State != wanted)
                    Terminal.Note($"The study has ended, so there is nothing to {verb}.");
            }
        );
        return command;
    }
}
