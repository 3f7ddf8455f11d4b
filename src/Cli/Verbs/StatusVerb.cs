using System.CommandLine;

namespace Dunlin.Cli;

internal static class StatusVerb
{
    public static Command Create()
    {
        var study = ClusterStudy.Argument(ArgumentArity.ZeroOrOne);
        var json = new Option<bool>("--json") { Description = "Print JSON in place of the tables." };
        var command = new Command("status", "Show a cluster's nodes and studies, or one study.") { study, json };
        var options = new ClusterOptions(command);
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var cluster = options.Connect(parsed);
                if (parsed.GetValue(study) is { } given)
                {
                    var found = await cluster.StatusAsync(
                        (await ClusterStudy.FindAsync(cluster, given, cancel)).Id,
                        cancel
                    );
                    if (parsed.GetValue(json))
                        ClusterView.PrintJson(found);
                    else
                        ClusterView.PrintInFull(found);
                    return;
                }

                var (nodes, studies) = (
                    (await cluster.NodesAsync(cancel)).Nodes,
                    (await cluster.StudiesAsync(cancel)).Studies
                );
                if (parsed.GetValue(json))
                    ClusterView.PrintJson(new { nodes, studies });
                else
                    ClusterView.Print(nodes, studies);
            }
        );
        return command;
    }
}
