using System.Diagnostics;
using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public sealed class DeploymentTests(ITestOutputHelper output) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task The_compose_file_is_valid_and_has_no_default_secret()
    {
        var compose = Tools.Find("docker-compose", "docker-compose");
        Assert.Contains("dunlin seed", (await Config("DUNLIN_TOKEN=a\nPOSTGRES_PASSWORD=b")).Succeeded());
        Assert.Contains("set DUNLIN_TOKEN", (await Config("POSTGRES_PASSWORD=b")).Errors);
        Assert.Contains("set POSTGRES_PASSWORD", (await Config("DUNLIN_TOKEN=a")).Errors);

        Task<Ending> Config(string secrets)
        {
            var start = new ProcessStartInfo(
                compose,
                [
                    "--env-file",
                    _folder.Write("secrets", secrets),
                    "--file",
                    Repository.PathOf("docker-compose.yml"),
                    "config",
                ]
            );
            start.Environment.Remove("DUNLIN_TOKEN");
            start.Environment.Remove("POSTGRES_PASSWORD");
            return Tools.Run(start);
        }
    }

    [SkippableFact]
    public async Task The_script_starts_a_cluster_that_serves_only_those_it_trusts_and_stops_it()
    {
        Postgres.FindTools();
        var port = Ports.Take(5);

        // As root, the script's PostgreSQL runs as another user, who must reach the folder.
        (await Tools.Run(new("chmod", ["go+x", _folder.Path]))).Succeeded();
        using var script = DunlinProcess.Start(
            new ProcessStartInfo(Repository.PathOf("deploy/local-cluster"), [_folder["my cluster"]])
            {
                Environment =
                {
                    ["DUNLIN"] = Path.Combine(DunlinProcess.BuildFolder, "dunlin"),
                    ["PORT"] = $"{port}",
                    ["NODES"] = "1",
                },
            }
        );
        try
        {
            await Wait.Until("the script's cluster is up", () =>
                script.HasExited || script.Printed.Contains("is up", StringComparison.Ordinal)
            );
            Assert.False(script.HasExited, script.Printed);
            await ServesOnlyThoseItTrusts(port);
        }
        finally
        {
            if (!script.HasExited)
                script.Signal("TERM");
            await script.Ended();
            foreach (var log in Directory.GetFiles(_folder.Path, "*.log", SearchOption.AllDirectories))
                output.WriteLine($"--- {log}\n{await File.ReadAllTextAsync(log)}");
        }

        (await script.Ended()).Succeeded();
        Assert.All(Enumerable.Range(port, 5), used => Assert.True(Ports.IsFree(used), $"port {used} is still in use"));
        Assert.Empty(Directory.GetFiles(_folder["my cluster/logs"], "*.healthy"));
        Assert.All(Directory.GetFiles(_folder["my cluster/logs"]).Select(File.ReadAllText), log =>
            Assert.All([Read("token"), Read("store/password")], secret => Assert.DoesNotContain(secret, log))
        );
    }

    private string Read(string name) => File.ReadAllText(_folder[$"my cluster/{name}"]);

    private async Task ServesOnlyThoseItTrusts(int port)
    {
        var ours = _folder["my cluster/tls/ca.pem"];
        (await DunlinProcess.Run(_folder.Path, "certificates", "foreign")).Succeeded();
        using var stranger = DunlinProcess.Start(
            _folder.Path,
            "node",
            "--join",
            $"127.0.0.1:{port + 1}",
            "--tls",
            "foreign",
            "--health-file",
            "stranger.healthy",
            "--store",
            $"postgres://dunlin:{Read("store/password")}@127.0.0.1:{port + 4}/postgres"
        );

        _folder.Write(
            "study.yaml",
            "{trials: 24, problem: {builtin: rastrigin}, algorithm: hpsowm, stop: {iterations: 100}}"
        );
        var alone = await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json", "--out", "alone");
        Assert.Equal(alone.Succeeded(), (await Client("run study.yaml --json")).Succeeded());

        var refused = await DunlinProcess.Run(
            _folder.Path,
            "status",
            "--cluster",
            $"https://127.0.0.1:{port}",
            "--ca",
            ours
        );
        Assert.NotEqual(0, refused.ExitCode);
        Assert.Contains("token", refused.Errors);
        Assert.Empty(refused.Output);

        await Wait.Until("the stranger is refused", () =>
            stranger.Printed.Contains("certificates from the same authority", StringComparison.Ordinal)
        );
        output.WriteLine($"--- stranger\n{stranger.Printed}");
        Assert.False(File.Exists(_folder["stranger.healthy"]));
        Assert.Equal(3, (await Client("status --json")).Json()["nodes"]!.AsArray().Count);
    }

    /// <summary>Runs the command as the script tells its user to.</summary>
    private Task<Ending> Client(string arguments) =>
        Tools.Run(
            new(
                "bash",
                [
                    "-c",
                    $"source 'my cluster/client.env' && \"$0\" {arguments}",
                    Path.Combine(DunlinProcess.BuildFolder, "dunlin"),
                ]
            )
            {
                WorkingDirectory = _folder.Path,
            }
        );
}
