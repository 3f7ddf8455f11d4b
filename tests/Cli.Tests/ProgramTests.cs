namespace Dunlin.Cli.Tests;

public sealed class ProgramTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("KILL")]
    [InlineData("INT")]
    public async Task No_program_outlives_Dunlin_and_none_counts_as_failed(string signal)
    {
        Study(
            """test -e "$2/again" && exec echo $1; pwd >>"$2/folder"; (timeout 300 sleep 300 & echo $! >>"$2/ids"); echo $$ >>"$2/ids"; sleep 300"""
        );
        using var run = DunlinProcess.Start(_folder.Path, "run", "study.yaml", "--slots", "2");
        var ids = await Processes.Noted(_folder["ids"], 4);
        var scratch = Path.GetDirectoryName(File.ReadAllLines(_folder["folder"])[0])!;
        Assert.True(Directory.Exists(scratch));
        run.Signal(signal);
        await run.Ended();
        await Processes.Gone(ids);
        await Processes.Until(() => !Directory.Exists(scratch), "the programs' folder stays");

        _folder.Write("again", "");
        var trial = (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json")).Json()["results"]![0]![
            "trials"
        ]![0]!;
        Assert.Equal((6, 0), ((int)trial["evaluations"]!, (int)trial["failed"]!));
    }

    [Fact]
    public async Task A_program_whose_id_the_watchdog_was_never_told_ends_with_Dunlin_too()
    {
        Study("""setsid sh -c 'echo $$ >>"$0/ids"; exec sleep 300' "$2" & sleep 300""");
        using var run = DunlinProcess.Start(_folder.Path, "run", "study.yaml", "--slots", "1");
        var ids = await Processes.Noted(_folder["ids"], 1);
        run.Kill();
        await Processes.Gone(ids);
    }

    [Fact]
    public async Task Eval_shows_the_exchange_and_the_program_gets_no_secret()
    {
        Study("""echo "[$DUNLIN_TOKEN$DUNLIN_STORE]" >&2; echo $1""");
        var ending = await DunlinProcess.Run(
            _folder.Path,
            new Dictionary<string, string> { ["DUNLIN_TOKEN"] = "a", ["DUNLIN_STORE"] = "b" },
            "eval",
            "study.yaml",
            "--at",
            "[0.5]",
            "--json"
        );
        Assert.Equal(0.5, (double)ending.Json()["value"]!);
        Assert.Equal(
            $"--- command\n[\"sh\", \"sim.sh\", \"0.5\", \"{_folder.Path}\"]\n--- standard input\n{{\"x\":0.5}}\n--- standard output\n0.5\n--- standard error\n[]\n--- the program ended with exit code 0\n",
            ending.Errors
        );
        Assert.DoesNotContain("constraint", (await DunlinProcess.Run(_folder.Path, "check", "study.yaml")).Succeeded());
    }

    [Fact]
    public async Task The_example_plugin_finds_the_known_spring()
    {
        Directory.CreateDirectory(_folder["bin/Release/net10.0"]);
        File.Copy(typeof(Springs.CoilSpring).Assembly.Location, _folder["bin/Release/net10.0/Spring.dll"]);
        File.Copy(Repository.PathOf("examples/plugin/spring.yaml"), _folder["spring.yaml"]);
        var trial = (await DunlinProcess.Run(_folder.Path, "run", "spring.yaml", "--json")).Json()["results"]![0]![
            "trials"
        ]![0]!;

        // The best known weight is 0.012665.
        Assert.True((bool)trial["feasible"]!);
        Assert.InRange((double)trial["value"]!, 0.012665, 0.012665 * 1.1);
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
