using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class SharingTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task Work_spreads_to_a_new_node_is_shared_between_studies_and_is_handed_over()
    {
        await using var cluster = new ProcessCluster(output);
        var seed = (await cluster.Form(seeds: 1, nodes: 0))[0];
        var first = await WatchedStudy.Submit(cluster, "first");
        var node = cluster.Enlist(cluster.Add(isSeed: false));
        await cluster.StartAll();
        await first.UntilEveryMemberWorks();

        // Past their head starts, the iterations of both take the same time on any machine. Each is 1/24,000 of its study.
        var second = await WatchedStudy.Submit(cluster, "second");
        await Wait.Until("both crawl on both members", async () =>
            Math.Min(await first.Fraction(), await second.Fraction()) > 0.5 + (322 / 24_000.0)
        );
        var (firstBefore, secondBefore) = (await first.Fraction(), await second.Fraction());
        double firstGain = 0,
            secondGain = 0;
        await cluster.Until("both have had time", async () =>
            (firstGain = await first.Fraction() - firstBefore) + (secondGain = await second.Fraction() - secondBefore)
            >= 48 / 24_000.0
        );
        Assert.InRange(firstGain / secondGain, 1 / 3.0, 3);

        await node.Terminate();
        cluster.Note("the node has left");
        await first.Finishes();
        await second.Finishes();
        await cluster.UntilMembersAre(seed);

        // It was never taken for dead, not even when it left.
        Assert.DoesNotContain("unreachable", seed.Log, StringComparison.OrdinalIgnoreCase);
    }
}
