using System.Diagnostics;

namespace Dunlin.Cli.Tests;

public sealed class ProgramSignalTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_failure_is_seen_when_Dunlin_inherits_an_ignored_SIGCHLD()
    {
        Study("echo 1; exit 3");
        string[] arguments =
        [
            "-c",
            "trap '' CHLD; exec \"$0\" \"$1\" eval study.yaml --at '[0]'",
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(DunlinProcess.BuildFolder, "dunlin.dll"),
        ];
        using var eval = DunlinProcess.Start(
            new ProcessStartInfo("bash", arguments) { WorkingDirectory = _folder.Path }
        );
        var ending = await eval.Ended();
        Assert.Equal(1, ending.ExitCode);
        Assert.EndsWith("the program ended with exit code 3\n", ending.Errors);
    }

    [Fact]
    public async Task Eval_says_that_a_point_was_deferred()
    {
        Study("exit 75");
        var ending = await DunlinProcess.Run(_folder.Path, "eval", "study.yaml", "--at", "[0]");
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains("dunlin: the point was not evaluated: the program ended with exit code 75", ending.Errors);
    }

    [Theory]
    [InlineData("exit 1")]
    [InlineData("echo -777; exit 0")]
    public async Task What_a_trap_makes_of_the_signal_to_a_whole_job_is_not_kept(string trap)
    {
        // The script signals Dunlin and itself, as a scheduler would.
        Study(
            $"""
            test -e "$2/again" && exec echo $1
            trap '{trap}' TERM
            kill -TERM $PPID; sleep 2; kill -TERM $$
            """
        );
        await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--slots", "1");

        _folder.Write("again", "");
        var results = (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json")).Json()["results"]!;
        var trial = results[0]!["trials"]![0]!;
        Assert.Equal(0, (int)trial["failed"]!);
        Assert.Equal((double)trial["x"]!["x"]!, (double)trial["value"]!);
    }

    private void Study(string script)
    {
        _folder.Write("sim.sh", script);
        _folder.Write(
            "study.yaml",
            $"problem: {{command: [sh, sim.sh, '{{x}}', {_folder.Path}], variables: {{x: [0, 1]}}}}\nstop: {{evaluations: 6}}"
        );
    }
}
