using System.CommandLine;
using Dunlin.Node;
using Dunlin.Seed;

namespace Dunlin.Cli;

internal static class SeedVerb
{
    public static Command Create()
    {
        var command = new Command(
            "seed",
            "Run a member that others join and that clients talk to. Alone, it is a cluster of one."
        );
        var arguments = new MemberArguments(command, isSeed: true);
        var http = new HttpOptions(command);
        var data = new Option<string>("--data")
        {
            Description = "Where a seed with no --store keeps its studies.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "dunlin-data",
        };
        command.Options.Add(data);
        command.SetAction(
            async (parsed, _) =>
            {
                var shared = arguments.SharedStore(parsed);
                using var own = shared is null
                    ? new SqliteStore(Path.Combine(parsed.GetRequiredValue(data), "cluster.db"))
                    : null;
                var member = arguments.Member(parsed, (Store?)shared ?? own);
                using var interrupt = new Interrupt();
                await using var server = await ApiServer.StartAsync(
                    http.Read(parsed, member.Options.Insecure),
                    () => member.Services,
                    MemberLog.AddTo
                );
                await member.RunAsync(interrupt.Token);
                return ExitCode.Done;
            }
        );
        return command;
    }
}
