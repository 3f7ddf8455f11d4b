using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class StoreTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task A_store_that_stops_or_refuses_writes_only_delays_a_study()
    {
        await using var cluster = new ProcessCluster(output);
        var members = await cluster.Form(seeds: 2, nodes: 0);

        var study = await WatchedStudy.InFlight(cluster, "stopped");
        await cluster.Store.Stop();
        study.Release();
        await Task.Delay(TimeSpan.FromSeconds(30));
        await cluster.Store.Start();
        await study.Finishes();
        await cluster.UntilMembersAre(members);

        study = await WatchedStudy.InFlight(cluster, "refused");
        await cluster.Store.RefuseWrites(true);
        await cluster.Until("a write is refused", () => cluster.Store.Log.Contains("read-only transaction", StringComparison.Ordinal));
        study.Release();
        await Task.Delay(TimeSpan.FromSeconds(15));
        await cluster.Store.RefuseWrites(false);
        await study.Finishes();
        await cluster.UntilMembersAre(members);
        Assert.All(members, member => Assert.DoesNotContain(Postgres.Password, member.Log));
    }
}
