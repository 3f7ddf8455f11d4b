using System.Security.Cryptography;
using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

public class CaseFolderTests(ITestOutputHelper output)
{
    private const string Solver = """
        . ./case/system/sizes
        case $X in -0.*) echo diverged >&2; exit 3 ;; esac
        [ -d case/empty ] && cat case/link/mesh case/link/mesh >field && case/report "$X" >report.out
        """;

    [SkippableFact]
    public async Task A_case_folder_travels_to_a_worker_and_its_results_come_back()
    {
        if (OperatingSystem.IsWindows())
            throw new SkipException("this test needs a Unix shell");
        await using var cluster = new ProcessCluster(output);
        var seed = (await cluster.Form(seeds: 1, nodes: 0, allowsPrograms: false))[0];
        cluster.Add(isSeed: false).Options.AddRange(["--join", seed.Address, "--workers-only", "--allow-programs"]);
        await cluster.StartAll();

        // No member is told where this folder is. The mesh and the field each take several chunks.
        using var user = new TemporaryFolder();
        var mesh = RandomNumberGenerator.GetBytes(1_500_000);
        await File.WriteAllBytesAsync(user.Write("case/constant/mesh", ""), mesh);
        File.SetUnixFileMode(
            user.Write("case/report", "echo \"MASS = $1\""),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
        File.CreateSymbolicLink(user["case/link"], "constant");
        Directory.CreateDirectory(user["case/empty"]);
        user.Write("case/system/sizes", "X={x:.17g}\n");
        user.Write("solve.sh", Solver);
        async Task<string> Run(string keep, params string[] options)
        {
            user.Write(
                "study.yaml",
                $$$"""
                problem:
                  command: [sh, solve.sh]
                  files: [case]
                  templates: [case/system/sizes]
                  variables: {x: [-1, 2]}
                  outputs: {mass: {file: report.out, read: 'MASS = (\S+)'}}
                  formula: mass
                  keep: {{{keep}}}
                algorithm: {use: random, particles: 4}
                stop: {evaluations: 8}
                """
            );
            return (await DunlinProcess.Run(user.Path, ["run", "study.yaml", "--json", .. options])).Json()[
                "results"
            ]!.ToJsonString();
        }

        string[] Kept(string folder) =>
            [
                .. Directory
                    .GetFiles(user[$"{folder}/kept"], "*", SearchOption.AllDirectories)
                    .Select(path => Path.GetRelativePath(user[folder], path))
                    .Order(),
            ];
        var results = await Run("[best, failed]", "--cluster", cluster.Urls, "--out", "there");
        Assert.Equal(await Run("[best, failed]", "--out", "here"), results);
        Assert.Contains("\"outputs\":{\"mass\":", results);
        Assert.Equal(Kept("here"), Kept("there"));
        Assert.Contains(Kept("there"), path =>
            path.Contains("/failed-") && path.EndsWith("dunlin-stderr.txt", StringComparison.Ordinal)
        );
        var best = Assert.Single(Directory.GetDirectories(user["there/kept"], "best-*", SearchOption.AllDirectories));
        Assert.Equal(mesh.Concat(mesh), await File.ReadAllBytesAsync(Path.Combine(best, "field")));
        Assert.Equal(mesh, await File.ReadAllBytesAsync(Path.Combine(best, "case/link/mesh")));

        var id = (await cluster.Get("api/studies"))!["studies"]![0]!["id"];
        var listed = (await cluster.Get($"api/studies/{id}/evaluations"))!["evaluations"]!.AsArray();
        Assert.All(listed, each => Assert.Equal((double?)each!["value"], (double?)each["outputs"]?["mass"]));

        // The folder's own store has no archives, and another `keep` is another study on the cluster. Neither loses a folder.
        await Run("[best, failed]", "--out", "there");
        Assert.Equal(Kept("here"), Kept("there"));
        Assert.Equal(results, await Run("all", "--cluster", cluster.Urls, "--out", "all"));
        Assert.Equal(8, Kept("all").Count(path => path.EndsWith("solve.sh", StringComparison.Ordinal)));
    }
}
