using Dunlin.Brake;

namespace Dunlin.Cli.Tests;

public sealed class DiskTests : IDisposable
{
    private const string Output = $"{SmallDisk.Name}/a 100% run?";
    private static readonly string[] Run = ["run", "study.yaml", "--out", Output, "--json", "--slots", "1"];
    private static readonly string[] Export = ["export", Output, "--format", "history", "--allow-programs"];
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_disk_that_fills_during_a_run_ends_it_and_loses_nothing()
    {
        using var disk = await SmallDisk.Mount(_folder);
        _folder.Write(
            "study.yaml",
            $"{{trials: 2, problems: [{{builtin: sphere, stop: {{iterations: 9}}}}, {BrakedProblem.Text}], algorithm: spso}}"
        );
        var brake = _folder.Write(BrakedProblem.FileName, "");
        using var run = disk.Start(Run);
        await Processes.Until(
            () => run.HasExited || Holds(disk["a 100% run?/study.db-wal"], "Checkpoint"u8),
            "no checkpoint was stored"
        );
        disk.Fill();
        Fails(await run.Ended(), $"the disk that holds {Output}/study.db is full; free some space");

        disk.Free();
        Assert.Contains("\nsphere,spso,2,", (await disk.Run(Export)).Succeeded());
        File.Delete(brake);
        Assert.Equal(
            (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json")).Succeeded(),
            (await disk.Run(Run)).Succeeded()
        );
    }

    [SkippableFact]
    public async Task A_disk_that_is_full_or_read_only_keeps_the_results_that_it_has()
    {
        using var disk = await SmallDisk.Mount(_folder);
        _folder.Write(
            "study.yaml",
            "{trials: 200, problem: {builtin: sphere, dimension: 100}, algorithm: spso, stop: {iterations: 1}}"
        );

        // Room for the store, but not for its tables.
        disk.Fill(leaving: 12 << 10);
        Fails(await disk.Run(Run), $"the disk that holds {Output}/study.db is full; free some space");
        disk.Free();
        var results = (await disk.Run(Run)).Succeeded();

        // Room for the store's log, but not for a second result.json.
        disk.Fill(leaving: results.Length / 2);
        Fails(
            await disk.Run(Run),
            $"{Output}/result.json could not be written (No space left on device); free some space"
        );
        Assert.Equal(results, await File.ReadAllTextAsync(disk["a 100% run?/result.json"]));
        disk.Free();

        await disk.RefuseWrites(true);
        Fails(await disk.Run(Run), "); make it writable, or choose another folder");
        Assert.Contains("\nsphere,spso,200,", (await disk.Run(Export)).Succeeded());
        await disk.RefuseWrites(false);
        Assert.Equal(results, (await disk.Run(Run)).Succeeded());
    }

    private static bool Holds(string path, ReadOnlySpan<byte> text) =>
        File.Exists(path) && File.ReadAllBytes(path).AsSpan().IndexOf(text) >= 0;

    private static void Fails(Ending ending, string message)
    {
        Assert.Contains(
            message,
            Assert.Single(ending.Errors.TrimEnd().Split('\n'), line =>
                !line.StartsWith("study: ", StringComparison.Ordinal)
            )
        );
        Assert.Contains(Output, ending.Errors);
        Assert.Equal(1, ending.ExitCode);
    }
}
