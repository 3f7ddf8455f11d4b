using System.Diagnostics;

namespace Dunlin.Studies.Tests;

/// <summary>Checks the records against Dakota itself. It is too large for CI to install, so these tests skip there too.</summary>
public sealed class RealDakotaTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Dakota_writes_the_recorded_parameters_files()
    {
        WriteDriver("cp $1 recorded; grep ASV_ $1 | sed 's/.*/1/' >$2");
        Assert.NotEmpty(DakotaRecords.Inputs);
        foreach (var name in DakotaRecords.Inputs)
        {
            (await RunDakota(name)).Succeeded();
            Assert.Equal(DakotaRecords.Parameters(name), await File.ReadAllTextAsync(_folder["recorded"]));
        }
    }

    [SkippableFact]
    public async Task Dakota_reads_the_results_files_as_recorded()
    {
        WriteDriver("cp reply $2");
        Assert.NotEmpty(DakotaRecords.Readings);
        foreach (var (text, recorded) in DakotaRecords.Readings)
        {
            _folder.Write("reply", text);
            Assert.Equal((text, recorded), (text, ReadingOf(await RunDakota("results"))));
        }
    }

    private static string FindDakota()
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "dakota"))
            .FirstOrDefault(File.Exists);
        Skip.If(path is null, "this test needs dakota on the PATH; conda-forge has version 6.16");
        return path;
    }

    private string ReadingOf(Ending ending)
    {
        if (ending.ExitCode != 0)
        {
            Assert.Contains("reading results file", ending.Errors);
            return DakotaRecords.Refused;
        }

        var cells = File.ReadLines(_folder["table.dat"]).Last().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var values = string.Join(' ', cells[^2..]);
        return values == "-777 -777" ? DakotaRecords.Failure : values;
    }

    private void WriteDriver(string script)
    {
        var path = _folder.Write("driver", $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    private Task<Ending> RunDakota(string input) =>
        Tools.Run(
            new ProcessStartInfo(FindDakota(), ["-i", DakotaRecords.InputPath(input)])
            {
                WorkingDirectory = _folder.Path,
            }
        );
}
