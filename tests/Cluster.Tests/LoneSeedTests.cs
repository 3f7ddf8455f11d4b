using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class LoneSeedTests(ITestOutputHelper output)
{
    [SkippableFact]
    public async Task A_seed_on_sqlite_runs_studies_across_a_restart_and_refuses_a_second_member()
    {
        await using var store = await Postgres.Create();
        await using var cluster = new ProcessCluster(output);
        var seed = cluster.Add(isSeed: true);
        seed.Options.Add("--allow-programs");
        await cluster.StartAll();

        var node = cluster.Add(isSeed: false);
        node.Options.AddRange(["--join", seed.Address, "--store", store.Url]);
        node.Start();
        await cluster.Until("the node is told why", () => node.Log.Contains("SQLite", StringComparison.Ordinal));
        Assert.False(node.IsHealthy);
        await cluster.UntilMembersAre(seed);
        node.Kill();

        var study = await WatchedStudy.InFlight(cluster, "lone");
        await seed.Terminate();
        seed.Start();
        await study.Finishes();
    }
}
