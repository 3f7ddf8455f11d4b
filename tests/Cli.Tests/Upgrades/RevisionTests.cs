using System.IO.Compression;
using System.Text.Json.Nodes;
using Dunlin.Node;
using Dunlin.Seed;

namespace Dunlin.Cli.Tests;

/// <summary>Costly studies that the first release stored, and whose algorithms have been revised since.</summary>
public sealed class RevisionTests : IDisposable
{
    // The ids that the release gave them.
    private const string FinishedId = "463c7380fa110b50";
    private const string UnfinishedId = "7c11be05020cf5d2";

    private readonly TemporaryFolder _folder = new();
    private readonly CostlyFixtures _fixtures;

    public RevisionTests()
    {
        _fixtures = new(_folder, "sqlite");
        ZipFile.ExtractToDirectory(_fixtures.PathOf("revised.zip"), _folder.Path);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_finished_trial_has_the_same_result_export_and_report_before_and_after()
    {
        const string Study = "auto-finished";
        Exports.AssertSame(_fixtures.ReleaseExport(Study), await _fixtures.Export(Study));
        var report = await Report(Study);

        var run = await _fixtures.Run(Study, "--out", Study);
        Assert.Equal(_fixtures.ReleaseResults(Study), run.Results);
        Assert.Empty(run.Calls);
        Exports.AssertSame(_fixtures.ReleaseExport(Study), await _fixtures.Export(Study));
        Assert.Equal(report, await Report(Study));
    }

    [Fact]
    public async Task An_unfinished_trial_of_auto_spends_only_the_rest_of_its_budget()
    {
        const string Study = "auto-unfinished";
        var stored = _fixtures.ReleaseExport(Study);
        Exports.AssertSame(stored, await _fixtures.Export(Study));

        var run = await _fixtures.Run(Study, "--out", Study);
        Assert.Equal(48 - 27, run.Calls.Count);
        Assert.Empty(run.Calls.Intersect(Call.InExport(stored)));
        Assert.Equal(48, (int)JsonNode.Parse(run.Results)![0]!["trials"]![0]!["evaluations"]!);
        Exports.AssertBeginsWith(stored, await _fixtures.Export(Study));
    }

    [Fact]
    public async Task An_unfinished_swarm_goes_on_along_its_path_and_simulates_no_more_that_breaks_a_formula()
    {
        const string Study = "swarm-unfinished";
        var stored = _fixtures.ReleaseExport(Study);
        Assert.Contains(Call.InExport(stored), BreaksFormula);

        var run = await _fixtures.Run(Study, "--out", Study);
        Assert.InRange(run.Calls.Count, 1, 64 - 37);
        Assert.Empty(run.Calls.Intersect(Call.InExport(stored)));
        Assert.DoesNotContain(run.Calls, BreaksFormula);
        Exports.AssertContinues(stored, await _fixtures.Export(Study));

        static bool BreaksFormula(Call call) => call.Width + call.Depth > 4;
    }

    [Fact]
    public async Task A_study_on_a_cluster_is_found_by_its_file_and_keeps_its_id_and_its_state()
    {
        using var store = new SqliteStore(_folder["seed/cluster.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 1, AllowPrograms = false }, store);
        await using var server = await ApiServer.StartAsync(new() { Address = "127.0.0.1:0" }, () => node.Services);
        string[] onCluster = ["--cluster", $"{server.Url}"];
        async Task<string> Dunlin(params string[] words) =>
            (await DunlinProcess.Run(_folder.Path, [.. words, .. onCluster])).Succeeded();

        Assert.StartsWith(
            $"auto-unfinished ({UnfinishedId}): cancelled",
            await Dunlin("cancel", "auto-unfinished.yaml")
        );
        Assert.Equal(27, Exports.Rows(await _fixtures.Export(["auto-unfinished.yaml", .. onCluster])).Length);
        Assert.Equal(31, Exports.Rows(await _fixtures.Export([FinishedId, .. onCluster])).Length);
        var studies = JsonNode.Parse(await Dunlin("status", "--json"))!["studies"]!.AsArray();
        Assert.Equal(
            [$"{FinishedId} finished", $"{UnfinishedId} cancelled"],
            studies.Select(study => $"{study!["id"]} {study["state"]}")
        );
    }

    private async Task<string> Report(string study)
    {
        (await DunlinProcess.Run(_folder.Path, "report", study)).Succeeded();
        return await File.ReadAllTextAsync(_folder[$"{study}/report.html"]);
    }
}
