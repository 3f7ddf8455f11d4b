using System.Text.Json.Nodes;

namespace Dunlin.Cli.Tests;

public sealed class OutputRunTests
{
    private const string Random = "{use: random, particles: 5}";
    private const string Report = """echo "MASS = $1" >report.out; echo "SAG = $2" >>report.out; echo solved""";
    private const string Mass = @"mass: {file: report.out, read: 'MASS = (\S+)'}";
    private const string Sag = @"sag: {file: report.out, read: 'SAG = (\S+)'}";

    [Fact]
    public async Task Outputs_reach_the_results_and_a_new_formula_or_limit_repeats_nothing()
    {
        using var study = new RecordedStudy(reply: Report);
        async Task<JsonNode> Best(params string[] keys)
        {
            study.Write(problem: string.Join("\n  ", keys), algorithm: Random);
            return RecordedStudy.FirstTrial(await study.Run());
        }

        var lightest = await Best($"outputs: {{{Mass}, {Sag}}}", "formula: mass", "constraints: sag <= 0");
        var rows = await study.Export();
        Assert.All(rows, row => Assert.Equal((row["x"], row["y"]), (row["mass"], row["sag"])));
        Assert.Equal(
            rows.Where(row => row["sag"][0] == '-').Min(row => RecordedStudy.Number(row["mass"])),
            (double)lightest["value"]!
        );
        Assert.Equal(
            $$"""{"mass":{{lightest["x"]!["x"]}},"sag":{{lightest["x"]!["y"]}}}""",
            lightest["outputs"]!.ToJsonString()
        );
        Assert.EndsWith($",mass,sag", File.ReadLines(study.Folder["out/trials.csv"]).First());
        Assert.Contains("outputs at this point", await File.ReadAllTextAsync(study.Folder["out/report.html"]));

        var renamed = await Best($"outputs: {{{Sag.Replace("sag:", "value:")}}}", "formula: -value");
        Assert.Equal(-rows.Max(row => RecordedStudy.Number(row["sag"])), (double)renamed["value"]!);
        Assert.All(await study.Export(), row => Assert.Equal(row["y"], row["outputs.value"]));
        var front = (await Best($"outputs: {{{Mass}, {Sag}}}", "objectives: [{name: mass}, {name: sag}]"))[
            "front"
        ]!.AsArray();
        Assert.All(front, point => Assert.Equal((double)point!["x"]!["y"]!, (double)point["outputs"]!["sag"]!));
        Assert.Equal(20, study.Calls.Length);
    }

    [Fact]
    public async Task Naming_a_further_key_repeats_nothing_but_a_new_pattern_is_simulated()
    {
        using var study = new RecordedStudy(reply: $$"""{{Report}}; echo "{\"value\": $1, \"lift\": $2}" """);
        study.Write(algorithm: Random);
        Assert.Null(RecordedStudy.FirstTrial(await study.Run())["outputs"]);

        study.Write(problem: "outputs: [lift]\n  formula: lift", algorithm: Random);
        var best = RecordedStudy.FirstTrial(await study.Run());
        Assert.Equal(((double)best["x"]!["y"]!, 20), ((double)best["value"]!, study.Calls.Length));

        study.Write(problem: $"outputs: {{{Sag}}}\n  formula: sag", algorithm: Random);
        var again = await study.Run();
        Assert.Equal(
            ((double)best["value"]!, 40),
            ((double)RecordedStudy.FirstTrial(again)["value"]!, study.Calls.Length)
        );
        Assert.Contains("an output that their stored outcomes do not have", again.Errors);
    }

    [Fact]
    public async Task Going_back_to_an_earlier_pattern_repeats_nothing()
    {
        using var study = new RecordedStudy(reply: Report);
        foreach (var (output, formula) in new[] { (Mass, "mass"), (Sag, "sag"), (Mass, "-mass") })
        {
            study.Write(5, $"outputs: {{{output}}}\n  formula: {formula}", algorithm: Random);
            (await study.Run()).Succeeded();
        }

        Assert.Equal(10, study.Calls.Length);
    }

    [Fact]
    public async Task A_misspelt_output_costs_no_simulation_once_it_is_mended()
    {
        using var study = new RecordedStudy(reply: """echo "{\"mass\": $1, \"stress\": $2}" """);
        study.Write(5, "outputs: [mass, stres]\n  formula: mass", algorithm: Random);
        Assert.Contains("the nearest key of the reply is 'stress'", (await study.Run()).Errors);
        study.Write(5, "outputs: [mass, stress]\n  formula: mass", algorithm: Random);
        Assert.Equal(0, (int)RecordedStudy.FirstTrial(await study.Run())["failed"]!);
        Assert.Equal((5, 5), (study.Calls.Length, (await study.Export()).Count));
    }

    [Fact]
    public async Task A_new_limit_that_most_stored_points_fail_is_no_outage()
    {
        const string Reply = """case $1 in -1.[5-9]*) b=1 ;; *) b=NaN ;; esac; echo "{\"mass\": $2, \"b\": $b}" """;
        const string Keys = "outputs: [mass, b]\n  formula: mass";
        using var study = new RecordedStudy(reply: Reply);
        study.Write(20, Keys, algorithm: Random);
        (await study.Run()).Succeeded();
        study.Write(40, $"{Keys}\n  constraints: b <= 5", algorithm: Random);
        var edited = RecordedStudy.FirstTrial(await study.Run());
        Assert.Equal(RecordedStudy.FirstTrial(await study.Run("--fresh")).ToJsonString(), edited.ToJsonString());
    }

    [Fact]
    public async Task An_earlier_run_is_known_by_its_outputs()
    {
        using var study = new RecordedStudy(reply: Report);
        study.Write(problem: $"outputs: {{{Mass}, {Sag}}}\n  formula: mass", algorithm: Random);
        (await study.Run()).Succeeded();
        var least = (await study.Export()).Min(row => RecordedStudy.Number(row["sag"]));

        // The one new point is the start, which is worse than the best of the known ones.
        study.Write(
            1,
            $"outputs: {{{Mass}, {Sag}}}\n  formula: sag\n  known: {{from: out}}",
            "start: [[2, 2]]",
            algorithm: Random
        );
        var best = RecordedStudy.FirstTrial(await DunlinProcess.Run(study.Folder.Path, "run", "study.yaml", "--json"));
        Assert.Equal((least, least), ((double)best["value"]!, (double)best["outputs"]!["sag"]!));
    }

    [Fact]
    public async Task Slips_are_named_before_the_run_and_a_missing_output_shows_its_nearest_line()
    {
        using var study = new RecordedStudy(reply: "echo 'Mass: 3' >report.out");
        study.Folder.Write("deck", "{x} {Y}");
        study.Write(5, $"outputs: {{{Mass}}}\n  formula: mass\n  templates: deck", algorithm: Random);
        const string Warning = "warning: study.yaml:6: in 'deck', line 1: {Y} stays as it is; did you mean {y}?";
        var check = await DunlinProcess.Run(study.Folder.Path, "check", "study.yaml");
        Assert.Equal((0, Warning), (check.ExitCode, check.Errors.Trim()));
        Ending[] endings =
        [
            await study.Run(),
            await DunlinProcess.Run(study.Folder.Path, "eval", "study.yaml", "--at", "[1, 1]"),
        ];
        Assert.All(endings, ending =>
        {
            Assert.Equal(1, ending.ExitCode);
            Assert.StartsWith(Warning, ending.Errors);
            Assert.Contains(@"nothing in 'report.out' matches 'MASS = (\S+)'", ending.Errors);
            Assert.Contains("the nearest line of 'report.out' is: Mass: 3", ending.Errors);
        });
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public async Task A_wrapper_can_return_its_licence_however_the_run_ends(string signal)
    {
        const string Wrapper =
            "trap 'sleep 0.3; echo returning; echo $$ >>$HERE/returned; exit 1' TERM; sleep 300 & echo $$ >>$HERE/taken; wait";
        using var study = new RecordedStudy(before: Wrapper);
        using var run = study.Start();
        var taken = await Processes.Noted(study.Folder["taken"], 2);
        run.Signal(signal);
        Assert.Equal(taken.Order(), (await Processes.Noted(study.Folder["returned"], 2)).Order());
        await Processes.Gone(taken);
    }
}
