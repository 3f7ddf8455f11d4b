using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Dunlin.Node;
using Microsoft.Data.Sqlite;

namespace Dunlin.Cli.Tests;

/// <summary>Output folders of costly studies in format 1, under the real command.</summary>
public sealed class SqliteUpgradeTests : IDisposable
{
    private const string CountJournals =
        "SELECT count(DISTINCT persistence_id) FROM journal WHERE persistence_id LIKE 'evaluations-%'";

    private readonly TemporaryFolder _folder = new();
    private readonly CostlyFixtures _fixtures;

    public SqliteUpgradeTests()
    {
        _fixtures = new(_folder, "sqlite");
        ZipFile.ExtractToDirectory(_fixtures.PathOf("stores.zip"), _folder.Path);
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("finished")]
    [InlineData("timed-out")]
    [InlineData("mended")]
    public async Task A_finished_study_keeps_its_results_and_its_export_with_no_call(string study)
    {
        await AssertOpensWhole(study);
        Exports.AssertSame(_fixtures.ReleaseExport(study), await _fixtures.Export(study));
    }

    [Fact]
    public async Task An_unfinished_trial_ends_with_a_fresh_runs_result()
    {
        const string Study = "interrupted";
        var resumed = await _fixtures.Run(Study, "--out", Study);
        var fresh = await _fixtures.RunFresh(Study);

        Assert.Equal(fresh.Results, resumed.Results);
        Call.AssertOnlyNewPoints(Call.InExport(_fixtures.ReleaseExport(Study)), fresh.Calls, resumed.Calls);
        Exports.AssertHolds(_fixtures.ReleaseExport(Study), await _fixtures.Export(Study));
    }

    // A fresh run differs, because it does not simulate the points that break the study's formula.
    [Fact]
    public async Task Unfinished_islands_of_a_revised_algorithm_go_on_where_they_were()
    {
        const string Study = "unfinished";
        var resumed = await _fixtures.Run(Study, "--out", Study);
        var export = await _fixtures.Export(Study);

        Exports.AssertContinues(_fixtures.ReleaseExport(Study), export);
        Call.AssertOnlyNewPoints(Call.InExport(_fixtures.ReleaseExport(Study)), Call.InExport(export), resumed.Calls);
        Assert.All(JsonNode.Parse(resumed.Results)![0]!["trials"]!.AsArray(), trial =>
            Assert.Equal(48, (int)trial!["evaluations"]!)
        );
    }

    [Fact]
    public Task A_larger_budget_as_the_first_command_reuses_the_outcomes() =>
        _fixtures.AssertLargerBudgetReusesOutcomes(storedByOthers: [], "--out", "finished");

    [Fact]
    public async Task The_evaluations_from_before_an_edit_are_exported_and_reused()
    {
        var earlier = Call.InExport(_fixtures.ReleaseExport("before-edit"));
        await AssertOpensWhole("edited");
        var export = await _fixtures.Export("edited");
        Exports.AssertHolds(_fixtures.ReleaseExport("edited"), export);
        Assert.Empty(earlier.Except(Call.InExport(export)));

        _fixtures.Edit("before-edit", "evaluations: 32", "evaluations: 40");
        var reverted = await _fixtures.Run("before-edit", "--out", "edited");
        var fresh = await _fixtures.RunFresh("before-edit");
        Assert.Equal(fresh.Results, reverted.Results);
        Call.AssertOnlyNewPoints(Call.InExport(export), fresh.Calls, reverted.Calls);
    }

    [Fact]
    public async Task A_timeout_stands_until_the_limit_is_longer()
    {
        _fixtures.Edit("timed-out", "evaluations: 32", "evaluations: 40");
        var sameLimit = await _fixtures.Run("timed-out", "--out", "timed-out");
        Assert.Empty(sameLimit.Calls);
        Assert.Equal(_fixtures.ReleaseResults("timed-out"), sameLimit.Results);

        _fixtures.Edit("timed-out", "timeout: 1s", "timeout: 5m");
        var longerLimit = await _fixtures.Run("timed-out", "--out", "timed-out");
        Assert.Equal("brass", Assert.Single(longerLimit.Calls).Alloy);
        Assert.DoesNotContain("timed out", longerLimit.Results);
    }

    [Fact]
    public async Task A_study_that_failed_entirely_starts_afresh()
    {
        var again = await _fixtures.Run("mended", "--out", "failed");

        Assert.Equal(_fixtures.ReleaseResults("mended"), again.Results);
        Exports.AssertHolds(_fixtures.ReleaseExport("failed"), await _fixtures.Export("failed"));
    }

    [Fact]
    public async Task The_failures_of_a_run_that_failed_entirely_are_never_reused()
    {
        var outcomes = Call.InExport(_fixtures.ReleaseExport("mended"))[32..];
        _fixtures.Edit("mended", "evaluations: 32", "evaluations: 40");
        var raised = await _fixtures.Run("mended", "--out", "mended");
        var fresh = await _fixtures.RunFresh("mended");

        Assert.Equal(fresh.Results, raised.Results);
        Call.AssertOnlyNewPoints(outcomes, fresh.Calls, raised.Calls);
    }

    [Theory]
    [InlineData("finished")]
    [InlineData("unfinished")]
    public async Task Export_and_report_change_no_byte_of_the_store(string study)
    {
        var before = StoreDigests(study);

        Exports.AssertSame(_fixtures.ReleaseExport(study), await _fixtures.Export(study));
        (await DunlinProcess.Run(_folder.Path, "report", study)).Succeeded();

        Assert.True(File.Exists(_folder[$"{study}/report.html"]));
        Assert.Equal(before, StoreDigests(study));
    }

    [Fact]
    public async Task An_upgrade_that_is_killed_midway_goes_on()
    {
        // The trigger fires as the second journal is deleted, when its rows have been copied but not committed. Its ballast
        // overflows SQLite's cache into the log, which shows that it has fired. It then counts for minutes.
        const int BallastBytes = 16 << 20;
        const string Obstacle = """
            CREATE TABLE ballast (bytes blob);
            CREATE VIEW counting AS WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < 3e9) SELECT n FROM up;
            """;
        var trigger = $"""
            CREATE TRIGGER stall AFTER DELETE ON journal WHEN (SELECT count(*) FROM trial) = 2
            BEGIN INSERT INTO ballast VALUES (zeroblob({BallastBytes})); SELECT count(*) FROM counting; END;
            """;
        var journals = Query("finished", CountJournals);
        Query("finished", Obstacle + trigger);

        string[] command = ["run", "finished.yaml", "--out", "finished"];
        using (var run = DunlinProcess.Start(_folder.Path, _fixtures.Environment, command))
        {
            await Processes.Until(() => run.HasExited || LogBytes() > BallastBytes / 2, "the trigger did not fire");
            Assert.False(run.HasExited, run.Printed);
            run.Kill();
        }

        Assert.Equal(journals - 1, Query("finished", CountJournals));
        Assert.Equal(1, Query("finished", "SELECT count(*) FROM trial"));
        Query("finished", "DROP TRIGGER stall; DROP VIEW counting; DROP TABLE ballast");

        // A store that is half upgraded can be read too.
        Exports.AssertSame(_fixtures.ReleaseExport("finished"), await _fixtures.Export("finished"));
        await AssertOpensWhole("finished");
        Exports.AssertSame(_fixtures.ReleaseExport("finished"), await _fixtures.Export("finished"));

        long LogBytes() => new FileInfo(_folder["finished/study.db-wal"]) is { Exists: true } log ? log.Length : 0;
    }

    private async Task AssertOpensWhole(string study)
    {
        var run = await _fixtures.Run(study, "--out", study);
        Assert.Equal(_fixtures.ReleaseResults(study), run.Results);
        Assert.Empty(run.Calls);
        Assert.Equal(2, Query(study, "PRAGMA user_version"));
        Assert.Equal(0, Query(study, CountJournals));
    }

    private long Query(string study, string statement)
    {
        using var sql = new Sql(new SqliteConnection($"Data Source={_folder[$"{study}/study.db"]};Pooling=false"));
        sql.Connection.Open();
        return sql.Number(statement);
    }

    private Dictionary<string, string> StoreDigests(string study) =>
        Directory
            .GetFiles(_folder[study], "study.db*")
            .ToDictionary(path => path, path => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path))));
}
