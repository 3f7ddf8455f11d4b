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
        await cluster.Until("a write is refused", () =>
            cluster.Store.Log.Contains("read-only transaction", StringComparison.Ordinal)
        );
        study.Release();
        await Task.Delay(TimeSpan.FromSeconds(15));
        await cluster.Store.RefuseWrites(false);
        await study.Finishes();
        await cluster.UntilMembersAre(members);
        Assert.All(members, member => Assert.DoesNotContain(Postgres.Password, member.Log));
    }

    [SkippableFact]
    public async Task A_store_carries_its_format_and_a_later_one_is_refused_and_kept()
    {
        using var folder = new TemporaryFolder();
        await using var store = await Postgres.Create();
        string[] node = ["node", "--join", $"127.0.0.1:{Ports.Take()}", "--store", store.Url];
        using (
            DunlinProcess one = DunlinProcess.Start(folder.Path, node),
                other = DunlinProcess.Start(folder.Path, node)
        )
        {
            foreach (var member in new[] { one, other })
            {
                await Wait.Until("a node has prepared the store", () =>
                    member.HasExited || member.Printed.Contains("Listening", StringComparison.Ordinal)
                );
                Assert.False(member.HasExited, member.Printed);
            }
        }

        Assert.Equal("2\n", await store.Query("SELECT format FROM dunlin_store"));

        // A member that was cut off may still write, but never over its successor.
        const string Event =
            "INSERT INTO journal (created, deleted, persistence_id, sequence_number, message) VALUES (0, false, 'a', 1, '') ON CONFLICT DO NOTHING;";
        Assert.EndsWith("\n1\n", $"\n{await store.Query($"{Event} {Event} SELECT count(*) FROM journal")}");

        await store.Query(
            "DROP TABLE dunlin_store, journal, snapshot, tags, simulator, trial, evaluation, kept_folder, kept_chunk; CREATE TABLE dunlin_store (format integer NOT NULL, more text); INSERT INTO dunlin_store VALUES (3, 'later')"
        );
        var refusal = await DunlinProcess.Run(folder.Path, node);
        Assert.Equal(1, refusal.ExitCode);
        Assert.Matches(
            @"^dunlin: PostgreSQL at 127\.0\.0\.1:\d+ has format 3, and this version of Dunlin reads format 2; upgrade Dunlin\n$",
            refusal.Errors
        );
        Assert.Equal(
            "3|later|1\n",
            await store.Query(
                "SELECT *, (SELECT count(*) FROM pg_tables WHERE schemaname = 'public') FROM dunlin_store"
            )
        );
    }
}
