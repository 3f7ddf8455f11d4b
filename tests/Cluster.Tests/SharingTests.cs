using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class SharingTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task Work_spreads_to_a_new_node_is_shared_between_studies_and_is_handed_over()
    {
        await using var cluster = new ProcessCluster(output);
        var seed = (await cluster.Form(seeds: 1, nodes: 0))[0];
        var workload = new Workload();
        var endless = workload with { Trials = 100_000 };

        var first = await WatchedStudy.Submit(cluster, "first", endless);
        await first.UntilDone(1);
        var node = cluster.Enlist(cluster.Add(isSeed: false));
        await cluster.StartAll();
        await cluster.Until("the new node has work", async () => await cluster.SwarmsOn(node) > 0);

        var second = await WatchedStudy.Submit(cluster, "second", endless);
        await second.UntilDone(1);
        await first.UntilDone(1);
        var (firstBefore, secondBefore) = (first.Done, second.Done);
        await cluster.Until("both have had time", async () =>
            await first.Look() is not null && await second.Look() is not null && first.Done - firstBefore + second.Done - secondBefore >= 48);
        Assert.InRange((double)(first.Done - firstBefore) / (second.Done - secondBefore), 1 / 3.0, 3);

        // Trials end out of order, so each study goes on until those that one machine ran are among them.
        var alone = (await workload.Alone())[0]!["trials"]!.AsArray().Select(trial => trial!.ToJsonString()).ToList();
        foreach (var shared in new[] { first, second })
        {
            await Wait.Until("the first trials are done", async () => (int?)(await shared.Results())[0]!["trials"]!.AsArray().ElementAtOrDefault(alone.Count - 1)?["trial"] == alone.Count);
            await shared.Steer("cancel");
            Assert.Equal(alone, (await shared.Results())[0]!["trials"]!.AsArray().Take(alone.Count).Select(trial => trial!.ToJsonString()));
        }

        var study = await WatchedStudy.Midway(cluster, "handed-over");
        await study.Strike(() => node.Process.Signal("TERM"));
        (await node.Process.Ended()).Succeeded();
        cluster.Note("the node has left");
        await study.Finishes();
        await cluster.UntilMembersAre(seed);

        // It was never taken for dead: neither while busy, nor when it left.
        Assert.DoesNotContain("unreachable", seed.Log, StringComparison.OrdinalIgnoreCase);
    }
}
