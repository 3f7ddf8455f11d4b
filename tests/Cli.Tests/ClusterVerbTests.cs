using Dunlin.Node;
using Dunlin.Seed;

namespace Dunlin.Cli.Tests;

public class ClusterVerbTests
{
    [Fact]
    public async Task A_detached_study_is_steered_by_its_file_its_name_or_the_start_of_its_id()
    {
        using var folder = new TemporaryFolder();
        using var store = new SqliteStore(folder["cluster.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 1 }, store);
        await using var server = await ApiServer.StartAsync(
            new() { Address = "127.0.0.1:0", Token = AccessToken.Parse("secret", "test") },
            () => node.Services
        );
        folder.Write(
            "long.yaml",
            "problem: {builtin: rastrigin, dimension: 30}\nalgorithm: spso\nstop: {iterations: 1000000000}"
        );
        folder.Write("token", "secret\r\n");

        // This stands in for a proxy, and refuses the token: loopback must not go through it.
        await using var proxy = await ApiServer.StartAsync(
            new() { Address = "127.0.0.1:0", Token = AccessToken.Parse("other", "test") },
            () => null
        );
        Dictionary<string, string> environment = new()
        {
            ["DUNLIN_CLUSTER"] = $"{server.Url}",
            ["http_proxy"] = $"{proxy.Url}",
            ["no_proxy"] = "",
            ["NO_PROXY"] = "",
        };
        Task<Ending> Dunlin(params string[] arguments) =>
            DunlinProcess.Run(folder.Path, environment, [.. arguments, "--token-file", "token"]);

        var id = (await Dunlin("run", "long.yaml", "--detach")).Succeeded().Trim();
        Assert.StartsWith($"long ({id}): paused", (await Dunlin("pause", "long.yaml")).Succeeded());
        Assert.StartsWith($"long ({id}): cancelled", (await Dunlin("cancel", id[..4])).Succeeded());
        var watched = await Dunlin("watch", "long");
        Assert.Equal(1, watched.ExitCode);
        Assert.Contains($"'dunlin resume {id}'", watched.Errors);
        Assert.Equal("cancelled", (string?)(await Dunlin("status", "--json")).Json()["studies"]![0]!["state"]);
        Assert.Equal(2, (await Dunlin("resume", "other")).ExitCode);
    }

    [Fact]
    public async Task The_folders_store_is_checked_or_cleared_before_a_study_is_submitted()
    {
        using var folder = new TemporaryFolder();
        using var store = new SqliteStore(folder["cluster.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 1 }, store);
        await using var server = await ApiServer.StartAsync(new() { Address = "127.0.0.1:0" }, () => node.Services);
        var study = folder.Write("study.yaml", "{problem: {builtin: sphere}, algorithm: spso, stop: {iterations: 1}}");
        string[] run = ["run", study, "--cluster", $"{server.Url}", "--out"];

        folder.Write("damaged/study.db", new string('x', 5000));
        var refusal = await DunlinProcess.Run(folder.Path, [.. run, "damaged"]);
        Assert.Equal(1, refusal.ExitCode);
        Assert.Contains("study.db is damaged", refusal.Errors);
        Assert.Empty(await node.Services.Client.ListAsync(default));

        await new LocalRun(Studies.StudyReader.Load(study), folder["old"]).RunAsync(_ => { }, default);
        (await DunlinProcess.Run(folder.Path, [.. run, "old", "--fresh", "--detach"])).Succeeded();
        Assert.Contains(
            "before it stored anything",
            Assert.Throws<Problems.InputException>(() => new StoredStudy(folder["old"])).Message
        );
    }
}
