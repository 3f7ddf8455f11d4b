using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class SilenceTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task A_member_that_is_cut_off_or_frozen_is_replaced_and_then_rejoins()
    {
        await using var cluster = new ProcessCluster(output, isRelayed: true);
        var members = await cluster.Form(seeds: 2, nodes: 1);
        var (oldest, node) = (members[0], members[2]);

        // The seed still reaches the store, so for a while both sides may write to it.
        var study = await WatchedStudy.InFlight(cluster, "partition");
        oldest.IsCutOff = true;
        study.Release();
        await cluster.Until("the seed that is cut off stops", () => !oldest.IsHealthy);
        await study.Finishes();
        await cluster.UntilMembersAre(members[1], node);

        // Longer than the lease, after which a seed with no cluster in sight would found one.
        await Task.Delay(TimeSpan.FromSeconds(12));
        Assert.False(oldest.IsHealthy, "the seed that is cut off founded a second cluster");
        oldest.IsCutOff = false;
        await cluster.UntilMembersAre(members);

        study = await WatchedStudy.InFlight(cluster, "frozen");
        node.Freeze(true);
        await cluster.UntilMembersAre(members[..2]);
        node.Freeze(false);
        await study.Finishes();
        await cluster.UntilMembersAre(members);

        // What it wrote on waking must not show when the study is read from the store again.
        foreach (var member in members)
            member.Kill();
        oldest.Start();
        await study.Finishes();
    }
}
