using System.IO.Compression;
using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

/// <summary>A seed's store in which the first release ran <c>auto</c> on programs, under a real seed.</summary>
public sealed class RevisionTests(ITestOutputHelper output) : IAsyncLifetime, IAsyncDisposable
{
    private const string Finished = "auto-finished";
    private const string Unfinished = "auto-unfinished";

    // The ids that the release gave them.
    private const string FinishedId = "463c7380fa110b50";
    private const string UnfinishedId = "7c11be05020cf5d2";
    private const int EvaluationsLeft = 48 - 27;

    private readonly ProcessCluster _cluster = new(output);

    private CostlyFixtures Fixtures => field ??= new(_cluster.Folder, "sqlite");

    private string[] OnCluster => ["--cluster", _cluster.Urls];

    public Task InitializeAsync() => Task.CompletedTask;

    public ValueTask DisposeAsync() => _cluster.DisposeAsync();

    Task IAsyncLifetime.DisposeAsync() => DisposeAsync().AsTask();

    [Fact]
    public async Task Studies_go_on_by_themselves_and_a_later_run_attaches_to_them()
    {
        await StartSeed();
        await _cluster.Until("the study has finished", async () =>
            (string?)(await _cluster.Get($"api/studies/{UnfinishedId}/status"))?["state"] == "finished"
        );
        var stored = await _cluster.Get($"api/studies/{FinishedId}");
        Assert.Equal(Fixtures.ReleaseResults(Finished), stored!["results"]!.ToJsonString());

        Assert.Equal(Fixtures.ReleaseResults(Finished), (await Fixtures.Run(Finished, OnCluster)).Results);
        await AssertRunEndsAsInAFolder();
        Assert.Equal([FinishedId, UnfinishedId], await Ids());

        var fresh = await Fixtures.Run(Finished, ["--fresh", .. OnCluster]);
        Assert.Equal(32, fresh.Calls.Count);
        Assert.DoesNotContain(FinishedId, await Ids());
    }

    [Fact]
    public async Task An_edit_that_keeps_an_unfinished_trial_keeps_what_was_carried_over_to_it()
    {
        var seed = await StartSeed(hangs: true);
        await _cluster.Until("the study has gone on", () => Call.InLog(Fixtures.CallLog).Count > 0);
        await _cluster.Post($"api/studies/{UnfinishedId}/cancel");
        await seed.Terminate();
        seed.Environment.Remove("HANG_AFTER");
        await File.WriteAllTextAsync(Fixtures.CallLog, "");
        await _cluster.StartAll();

        Fixtures.Edit(Unfinished, "name: halved", "name: renamed");
        var run = await Fixtures.Run(Unfinished, OnCluster);
        Assert.Equal(EvaluationsLeft, run.Calls.Count);
        Assert.Equal(48, Exports.Rows(await Fixtures.Export([$"{Unfinished}.yaml", .. OnCluster])).Length);
    }

    [Fact]
    public async Task A_run_attaches_to_a_study_that_is_still_going_on()
    {
        await StartSeed();
        await AssertRunEndsAsInAFolder();
        Assert.Equal([FinishedId, UnfinishedId], await Ids());
    }

    private async Task<Member> StartSeed(bool hangs = false)
    {
        await ZipFile.ExtractToDirectoryAsync(Fixtures.PathOf("revised.zip"), _cluster.Folder.Path);
        var seed = _cluster.Add(isSeed: true);
        seed.Options.AddRange(["--allow-programs", "--data", _cluster.Folder["seed"]]);
        seed.Environment["CALLS"] = Fixtures.CallLog;
        if (hangs)
            seed.Environment["HANG_AFTER"] = "0";
        await _cluster.StartAll();
        return seed;
    }

    // The release left the same evaluations in an output folder as on the cluster.
    private async Task AssertRunEndsAsInAFolder()
    {
        var attached = await Fixtures.Run(Unfinished, ["--out", "attached", .. OnCluster]);
        var calls = Call.InLog(Fixtures.CallLog);
        var stored = Call.InExport(Fixtures.ReleaseExport(Unfinished));
        Assert.Equal(EvaluationsLeft, calls.Count);
        Assert.Empty(calls.Intersect(stored));
        Assert.Equal([.. stored, .. calls], Call.InExport(await Fixtures.Export("attached")).ToHashSet());
        Assert.Equal((await Fixtures.Run(Unfinished, "--out", Unfinished)).Results, attached.Results);
    }

    private async Task<List<string>> Ids() =>
        [.. (await _cluster.Get("api/studies"))!["studies"]!.AsArray().Select(study => (string)study!["id"]!)];
}
