namespace Dunlin.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_run_outlives_a_report_that_cannot_be_written_and_the_verb_makes_up_for_it()
    {
        Skip.If(OperatingSystem.IsWindows());
        _folder.Write(
            "study.yaml",
            "problem: {variables: {n: {min: 0, max: 9, type: integer}}, command: [echo, '{n}']}\nstop: {evaluations: 20}"
        );
        Directory.CreateDirectory(_folder["out"]);
        _folder.Write("out/plots", "in the way");
        (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--out", "out")).Succeeded();
        var page = File.ReadAllText(_folder["out/report.html"]);
        Assert.Contains("value against n", page);

        File.Delete(_folder["out/plots"]);
        File.Delete(_folder["out/report.html"]);
        (await DunlinProcess.Run(_folder.Path, "report", "out")).Succeeded();
        Assert.Equal(page, File.ReadAllText(_folder["out/report.html"]));
        Assert.Equal(2, Directory.GetFiles(_folder["out/plots"]).Length);
    }
}
