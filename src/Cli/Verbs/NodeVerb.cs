using System.CommandLine;
using Dunlin.Problems;

namespace Dunlin.Cli;

internal static class NodeVerb
{
    public static Command Create()
    {
        var command = new Command("node", "Run a member that joins a cluster and does its share of the work.");
        var arguments = new MemberArguments(command, isSeed: false);
        var workersOnly = new Option<bool>("--workers-only")
        {
            Description = "Only run evaluations for the swarms of other members. It needs no store.",
        };
        command.Options.Add(workersOnly);
        command.SetAction(
            async (parsed, _) =>
            {
                var store = parsed.GetValue(workersOnly)
                    ? null
                    : arguments.SharedStore(parsed)
                        ?? throw new InputException(
                            "--store",
                            0,
                            "a node needs the cluster's PostgreSQL, as a seed's SQLite cannot be shared; give every seed and node the same --store postgres://USER:PASSWORD@HOST:PORT/DB, or use --workers-only"
                        );
                var member = arguments.Member(parsed, store);
                using var interrupt = new Interrupt();
                await member.RunAsync(interrupt.Token);
                return ExitCode.Done;
            }
        );
        return command;
    }
}
