using System.Globalization;
using System.IO.Compression;
using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

/// <summary>A PostgreSQL store of costly studies in format 1, under a real seed.</summary>
public sealed class UpgradeTests(ITestOutputHelper output) : IAsyncLifetime, IAsyncDisposable
{
    private const string CountJournals =
        "SELECT count(DISTINCT persistence_id) FROM journal WHERE persistence_id LIKE 'evaluations-%'";

    private static readonly string[] FinishedStudies = ["finished", "timed-out", "mended", "edited"];

    private readonly ProcessCluster _cluster = new(output);

    private CostlyFixtures Fixtures => field ??= new(_cluster.Folder, "postgres");

    private Postgres Store => _cluster.Store;

    private string[] OnCluster => ["--cluster", _cluster.Urls];

    /// <summary>Those of the unfinished study.</summary>
    private List<Call> CallsBeforeUpgrade => Call.InLog(Fixtures.PathOf("unfinished.calls"));

    public Task InitializeAsync() => Task.CompletedTask;

    public ValueTask DisposeAsync() => _cluster.DisposeAsync();

    Task IAsyncLifetime.DisposeAsync() => DisposeAsync().AsTask();

    [SkippableFact]
    public async Task A_store_is_upgraded_only_once_its_lease_is_stale_and_its_studies_then_go_on()
    {
        var seed = await RestoreStore();

        // A lease that is renewed in the future stays fresh, however slowly the seed starts.
        await Store.Query("UPDATE dunlin_store SET renewed = now() + interval '1 hour'");
        var journals = await Count(CountJournals);
        seed.Start();
        await UntilSeed(seed, "waits for the earlier version", () =>
            Task.FromResult(seed.Log.Contains("members of an earlier version", StringComparison.Ordinal))
        );
        Assert.Equal(1, await Count("SELECT format FROM dunlin_store"));
        Assert.Equal(0, await Count("SELECT count(*) FROM pg_tables WHERE tablename = 'evaluation'"));
        Assert.Equal(journals, await Count(CountJournals));

        await Store.Query("UPDATE dunlin_store SET renewed = '-infinity'");
        await _cluster.UntilMembersAre(seed);
        var resumed = await CallsUntilAllHaveFinished();

        // The unfinished study has a simulator in common with the finished one, so its outcomes are reused too.
        await Fixtures.AssertLargerBudgetReusesOutcomes([.. CallsBeforeUpgrade, .. resumed], OnCluster);
        await AssertUnfinishedStudyEnded(resumed);
    }

    [SkippableFact]
    public async Task An_upgrade_that_is_killed_midway_goes_on_and_keeps_every_result_and_evaluation()
    {
        // The trigger holds the second journal's transaction open, when its rows have been copied but not committed.
        const string Obstacle = """
            CREATE TABLE obstacle AS SELECT 1 AS stands;
            CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
              WHILE (SELECT count(*) FROM trial) = 2 AND EXISTS (SELECT FROM obstacle) LOOP PERFORM pg_sleep(0.2); END LOOP;
              RETURN NULL;
            END $$;
            CREATE TRIGGER stall AFTER DELETE ON journal EXECUTE FUNCTION stall();
            """;
        var seed = await RestoreStore();
        var journals = await Count(CountJournals);
        await Store.Query(Obstacle);

        seed.Start();
        await UntilSeed(seed, "is held in the second journal", async () =>
            await Count("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") > 0
        );
        seed.Kill();
        await Store.Query("DELETE FROM obstacle");

        // This waits for the dead seed's transaction to end.
        await Store.Query("DROP TRIGGER stall ON journal");
        Assert.Equal(journals - 1, await Count(CountJournals));
        Assert.Equal(1, await Count("SELECT count(*) FROM trial"));

        await _cluster.StartAll();
        await AssertUnfinishedStudyEnded(await CallsUntilAllHaveFinished());
        foreach (var study in FinishedStudies)
            await AssertOpensWhole(study);
        var earlier = Call.InExport(Fixtures.ReleaseExport("before-edit"));
        Assert.Empty(earlier.Except(Call.InExport(await Fixtures.Export(["edited.yaml", .. OnCluster]))));
    }

    /// <summary>Restores the release's store, and gives a seed for it that is not started.</summary>
    private async Task<Member> RestoreStore()
    {
        await _cluster.CreateStore();
        await Store.Restore(Fixtures.PathOf("store.sql"));
        var seed = _cluster.Enlist(_cluster.Add(isSeed: true));
        seed.Environment["CALLS"] = Fixtures.CallLog;

        // A member dials the last holders of the lease, so the dead one is moved to this test's own address.
        await Store.Query($"UPDATE dunlin_store SET seats = '{{{seed.Address}@1}}', renewed = '-infinity'");
        return seed;
    }

    // The unfinished study was running when the release's seed was killed, so it goes on with no client.
    private async Task<List<Call>> CallsUntilAllHaveFinished()
    {
        await _cluster.Until("every study has finished", async () =>
            (await _cluster.Get("api/studies"))?["studies"]?.AsArray() is [_, ..] studies
            && studies.All(study => (string?)study!["state"] == "finished")
        );
        return Call.InLog(Fixtures.CallLog);
    }

    private async Task AssertUnfinishedStudyEnded(List<Call> calls)
    {
        var attached = await Fixtures.Run("unfinished", OnCluster);

        // The release left the same evaluations in an output folder. A fresh run would differ, as its algorithm has been revised.
        await ZipFile.ExtractToDirectoryAsync(Fixtures.PathOf("../sqlite/stores.zip"), _cluster.Folder["folders"]);
        var inFolder = await Fixtures.Run("unfinished", "--out", "folders/unfinished");

        Assert.Equal(2, await Count("SELECT format FROM dunlin_store"));
        Assert.Equal(0, await Count(CountJournals));
        Assert.Equal(inFolder.Results, attached.Results);
        Assert.Empty(attached.Calls);
        Call.AssertOnlyNewPoints(CallsBeforeUpgrade, inFolder.Calls, calls);
    }

    private async Task AssertOpensWhole(string study)
    {
        var run = await Fixtures.Run(study, OnCluster);
        Assert.Equal(Fixtures.ReleaseResults(study), run.Results);
        Assert.Empty(run.Calls);
        Exports.AssertHolds(Fixtures.ReleaseExport(study), await Fixtures.Export([$"{study}.yaml", .. OnCluster]));
    }

    private Task UntilSeed(Member seed, string does, Func<Task<bool>> holds) => _cluster.Until($"the seed {does}", () =>
        {
            Assert.True(seed is { IsRunning: true, IsHealthy: false }, seed.Log);
            return holds();
        });

    private async Task<int> Count(string query) => int.Parse(await Store.Query(query), CultureInfo.InvariantCulture);
}
