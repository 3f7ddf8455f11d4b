using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class WakingTests(ITestOutputHelper output)
{
    private const string Study = """
        problem: {command: [sh, sim.sh, '{x}'], variables: {x: [-1, 3]}}
        algorithm: {use: random, particles: 30}
        stop: {evaluations: 30}
        """;

    [SkippableFact]
    public async Task A_member_that_was_replaced_while_frozen_repeats_nothing_when_it_wakes()
    {
        await using var cluster = new ProcessCluster(output);

        // The only member gets the trial and the dispatcher, with a full queue.
        var sleeper = (await cluster.Form(seeds: 1, nodes: 0))[0];
        var study = await SubmitHeld(cluster);
        Member[] others = [cluster.Add(isSeed: true), cluster.Add(isSeed: false)];
        Array.ForEach(others, member => cluster.Enlist(member));
        await cluster.StartAll();

        sleeper.Freeze(true);
        await cluster.UntilMembersAre(others);
        Allow(cluster, calls: 20);
        await cluster.Until("the others have worked through most of that queue", () => Calls(cluster).Length >= 22);
        var before = Calls(cluster);

        sleeper.Freeze(false);
        await cluster.UntilMembersAre(cluster.Members);
        Allow(cluster, calls: 100);
        await UntilFinished(cluster, study);
        Assert.Empty(Calls(cluster).Skip(before.Length).Intersect(before));
    }

    [SkippableFact]
    public async Task Members_that_were_all_frozen_go_on_when_they_wake()
    {
        await using var cluster = new ProcessCluster(output);
        var members = await cluster.Form(seeds: 1, nodes: 1);
        var study = await SubmitHeld(cluster);

        Array.ForEach(members, member => member.Freeze(true));
        Allow(cluster, calls: 100);
        await Task.Delay(TimeSpan.FromSeconds(7));
        Array.ForEach(members, member => member.Freeze(false));

        await UntilFinished(cluster, study);
        Assert.Equal(30, Calls(cluster).Distinct().Count());
    }

    /// <summary>Submits a study whose simulations end only when they are allowed to, and waits for the first to begin.</summary>
    private static async Task<string> SubmitHeld(ProcessCluster cluster)
    {
        var folder = cluster.Folder;
        folder.Write("calls", "");
        Allow(cluster, calls: 0);
        folder.Write(
            "sim.sh",
            $"""
            cd {folder.Path}
            echo $1 >> calls
            call=$(grep -nxF -e $1 calls | tail -1 | cut -d: -f1)
            until [ $call -le "$(cat allowed)" ] 2>/dev/null; do sleep 0.05; done
            echo $1
            """
        );
        var study = await cluster.Submit(Study, "sim.sh");
        await cluster.Until("a simulation has begun", () => Calls(cluster).Length > 0);
        return study;
    }

    private static void Allow(ProcessCluster cluster, int calls) => cluster.Folder.Write("allowed", $"{calls}");

    private static string[] Calls(ProcessCluster cluster) => File.ReadAllLines(cluster.Folder["calls"]);

    private static Task UntilFinished(ProcessCluster cluster, string study) =>
        cluster.Until("the study has finished", async () =>
            (string?)(await cluster.Get($"api/studies/{study}/status"))?["state"] == "finished"
        );
}
