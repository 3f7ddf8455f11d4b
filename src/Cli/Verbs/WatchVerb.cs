using System.CommandLine;

namespace Dunlin.Cli;

internal static class WatchVerb
{
    public static Command Create()
    {
        var study = ClusterStudy.Argument(ArgumentArity.ExactlyOne);
        var command = new Command("watch", "Follow a study on a cluster until it ends, without changing it.") { study };
        var options = new ClusterOptions(command);
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var cluster = options.Connect(parsed);
                var found = await ClusterStudy.FindAsync(cluster, parsed.GetRequiredValue(study), cancel);
                using var interrupt = new Interrupt();
                try
                {
                    var ended = await ClusterStudy.FollowAsync(cluster, found, mirror: null, interrupt.Token);
                    ClusterView.Print(ended with { Error = null });
                    return StudyEnding.Conclude(
                        ended.ToStatus(),
                        "'dunlin run' with the study's file and --cluster fetches the results."
                    );
                }
                catch (OperationCanceledException) when (interrupt.Token.IsCancellationRequested)
                {
                    return StudyEnding.Detached(found.Id);
                }
            }
        );
        return command;
    }
}
