using System.Text.Json.Nodes;
using static Dunlin.Cli.Tests.RecordedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>How <c>auto</c> spends the budget of a program.</summary>
public sealed class BudgetTests
{
    private const string NoisyBowl = """
        awk -v x="$1" -v y="$2" -v seed="${DUNLIN_SEED:-0}" 'BEGIN { printf "%.17g\n", (x - 1)^2 + y * y + seed % 1000 / 5000 }'
        """;

    [Theory]
    [InlineData("")]
    [InlineData("noisy: true")]
    public async Task A_raised_budget_simulates_only_the_new_evaluations_and_ends_as_one_run_does(string problem)
    {
        using var study = new RecordedStudy(reply: NoisyBowl);
        study.Write(19, problem, algorithm: "auto");
        (await study.Run()).Succeeded();
        study.Write(35, problem, algorithm: "auto");
        var raised = await study.Run();
        Assert.Contains("Reused 19 stored outcomes, and simulated 16.", raised.Errors);
        var calls = study.Calls;
        Assert.Equal(35, calls.Length);

        Assert.Equal(raised.Succeeded(), (await study.Run("--fresh")).Succeeded());
        Assert.Equal(calls.Order(), study.Calls[35..].Order());
    }

    [Fact]
    public async Task A_noisy_answer_is_the_mean_of_repeats_with_different_seeds_and_has_their_standard_error()
    {
        using var study = new RecordedStudy(reply: NoisyBowl);
        study.Write(30, "noisy: true", algorithm: "auto");
        var trial = FirstTrial(await study.Run());
        var rows = await study.Export();
        Assert.Equal(30, rows.DistinctBy(row => row["seed"]).Count());

        var answer = ((double)trial["x"]!["x"]!, (double)trial["x"]!["y"]!);
        var atAnswer = rows.Where(row => (Number(row["x"]), Number(row["y"])) == answer)
            .OrderBy(row => Number(row["evaluation"]))
            .Select(row => Number(row["value"]))
            .ToList();

        // Earlier values at that point helped to choose it, so only the last ones count.
        Assert.Contains(Enumerable.Range(0, atAnswer.Count - 1), skipped =>
        {
            var repeats = atAnswer[skipped..];
            var mean = repeats.Average();
            var variance = repeats.Sum(value => (value - mean) * (value - mean)) / (repeats.Count - 1);
            return Math.Abs(mean - (double)trial["value"]!) < 1e-9
                && Math.Abs(Math.Sqrt(variance / repeats.Count) - (double)trial["standardError"]!) < 1e-9;
        });
    }

    [Theory]
    [InlineData("noisy: true", 30, "evaluations")]
    [InlineData("cache: false", 30, "evaluations")]
    [InlineData("", 9, "exhausted")]
    public async Task A_small_grid_is_exhausted_only_if_repeats_are_useless(string problem, int calls, string stopped)
    {
        const string Grid = "{x: {min: 0, max: 2, type: integer}, y: {min: 0, max: 2, type: integer}}";
        using var study = new RecordedStudy(reply: NoisyBowl);
        study.Write(30, problem, variables: Grid, algorithm: "auto");
        var trial = FirstTrial(await study.Run());
        Assert.Equal(stopped, (string?)trial["stopped"]);
        Assert.Equal(calls, (int)trial["evaluations"]!);
        Assert.Equal(calls, study.Calls.Length);
    }

    [Fact]
    public async Task A_simulator_that_works_in_a_tiny_part_of_the_box_is_found_and_little_is_simulated_twice()
    {
        const int Parallel = 4;

        // The square covers 0.3% of the box.
        const string Script = """
            import json, sys
            with open(sys.argv[1], "a", buffering=1) as calls:
                for line in sys.stdin:
                    calls.write(line)
                    x, y = json.loads(line).values()
                    print(x + y if 0.7 < x < 0.755 and 0.2 < y < 0.255 else "nan", flush=True)
            """;
        using var study = new RecordedStudy();
        study.Folder.Write("sim.py", Script);
        study.Folder.Write(
            "study.yaml",
            $$"""
            problem: {command: [python3, sim.py, '{{study.Folder[
                "calls"
            ]}}'], mode: stream, variables: {x: [0, 1], y: [0, 1]} }
            parallel: {{Parallel}}
            stop: {evaluations: 2000, target: 0.92}
            """
        );
        var found = await study.Run();
        Assert.Equal("target", (string?)FirstTrial(found)["stopped"]);

        // One failure is tried again to see whether it returns, and those under way at the first success may be lost.
        var failed = study.Calls.Where(call => !Works(call)).ToList();
        Assert.InRange(failed.Count - failed.Distinct().Count(), 0, 1 + Parallel);

        // The failures before the first success need no probes of their own.
        var laterFailures = study.Calls.SkipWhile(call => !Works(call)).Count(call => !Works(call));
        var working = study.Calls.Where(Works).ToList();
        Assert.InRange(working.Count - working.Distinct().Count(), 0, laterFailures + Parallel);

        var calls = study.Calls.Length;
        Assert.Equal(found.Output, (await study.Run()).Succeeded());
        Assert.Equal(calls, study.Calls.Length);

        static bool Works(string call) =>
            JsonNode.Parse(call) is { } point
            && ((double)point["x"]!, (double)point["y"]!) is (> 0.7 and < 0.755, > 0.2 and < 0.255);
    }

    [Theory]
    [InlineData("auto", "", 300)]
    [InlineData("{use: pso-cfa, particles: 5}", "constraints: [x + y <= 0]", 100)]
    public async Task A_broken_program_fails_the_study_early(string algorithm, string problem, int patience)
    {
        using var study = new RecordedStudy(reply: "echo 'no such module' >&2; exit 1");
        study.Write(5000, problem, algorithm: algorithm);
        var ending = await study.Run();
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains("no such module", ending.Errors);

        // Some more are under way when the last one that counts has failed.
        Assert.InRange(study.Calls.Distinct().Count(), 1, patience + 10);
    }
}
