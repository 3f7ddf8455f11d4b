using static Dunlin.Cli.Tests.RecordedStudy;

namespace Dunlin.Cli.Tests;

public sealed class NoisyTests
{
    // The value is the seed, so each row shows which one its simulation had.
    private const string Reply = "echo $DUNLIN_SEED";
    private const string Variables = "{x: [-2, 2], y: [-2, 2]}";
    private const string Repeats = "start: [[1, 1], [1, 1], [1, 1]]";

    [Fact]
    public async Task Each_evaluation_has_its_own_seed_and_row_and_a_larger_budget_reuses_them()
    {
        using var study = new RecordedStudy(reply: Reply);
        study.Write(10, "noisy: true", Repeats, Variables);
        Assert.True(FirstTrial(await study.Run()).AsObject().ContainsKey("standardError"));
        var first = await study.Export();
        Assert.All(first, row => Assert.Equal(row["seed"], row["value"]));
        Assert.Equal(10, first.Select(row => row["seed"]).Distinct().Count());
        Assert.InRange(study.Calls.Count(call => call == "1,1"), 3, 10);

        study.Write(15, "noisy: true", Repeats, Variables);
        Assert.Contains("Reused 10 stored outcomes, and simulated 5.", (await study.Run()).Errors);
        var seeds = await SeedsInOrder(study);
        (await study.Run("--fresh")).Succeeded();
        Assert.Equal(seeds, await SeedsInOrder(study));
    }

    [Fact]
    public async Task A_later_run_knows_each_point_by_its_mean_and_its_unnamed_constraints()
    {
        using var study = new RecordedStudy(reply: """echo "{\"value\": $DUNLIN_SEED, \"constraints\": [-1, -2]}" """);
        study.Write(5, "noisy: true", Repeats, Variables);
        (await study.Run()).Succeeded();
        var rows = await study.Export();
        Assert.Equal(["errors", "seed", "constraints.1", "constraints.2"], rows[0].Keys.TakeLast(4));

        study.Write(5, "noisy: true\n  known: {from: out}");
        var known = StudyOnDisk.Load(study.Folder["study.yaml"]).Pairings[0].Options.Known!.OutcomeAt([1, 1])!;
        Assert.Equal(rows.Where(row => row["x"] == "1").Average(row => Number(row["value"])), known.Values[0], 1e-3);
        Assert.Equal([-1, -2], known.UnnamedConstraints);
    }

    [Fact]
    public async Task Probes_and_second_tries_keep_the_seed_of_their_evaluation()
    {
        const string Log = """echo "$1,$2,$DUNLIN_SEED" >> $HERE/seeds""";
        using var study = new RecordedStudy(Log, """case $1 in -*) exit 3 ;; esac; echo 1""");
        study.Write(20, "noisy: true", "start: [[1, 0], [-1, 0]]");
        (await study.Run()).Succeeded();
        var calls = await File.ReadAllLinesAsync(study.Folder["seeds"]);
        Assert.True(calls.Length > 20, "nothing was simulated twice");
        Assert.Equal(
            (await study.Export()).Select(row => $"{row["x"]},{row["y"]},{row["seed"]}").Order(),
            calls.Distinct().Order()
        );
    }

    [Fact]
    public async Task A_plugin_gets_its_seeds_from_the_workers()
    {
        using var study = new RecordedStudy();
        study.Folder.Write(
            "study.yaml",
            $$"""
            problem: {assembly: '{{typeof(Seeded).Assembly.Location}}', type: {{nameof(Seeded)}}, noisy: true}
            algorithm: {use: pso-cfa, particles: 5}
            stop: {evaluations: 20}
            """
        );
        (await study.Run()).Succeeded();
        var rows = await study.Export("--allow-programs");
        Assert.All(rows, row => Assert.Equal(row["seed"], row["value"]));
        Assert.Equal(20, rows.Select(row => row["seed"]).Distinct().Count());
    }

    [Fact]
    public async Task Check_shows_the_keys_and_eval_gives_a_fixed_seed()
    {
        using var study = new RecordedStudy(reply: Reply);
        study.Write(problem: "noisy: true", study: "parallel: 12");
        var plan = (await DunlinProcess.Run(study.Folder.Path, "check", "study.yaml")).Succeeded();
        Assert.Contains(
            "parallel: at most 12 evaluations of a trial at once\nnoisy: each evaluation gets its own seed",
            plan
        );
        var evaluated = await DunlinProcess.Run(study.Folder.Path, "eval", "study.yaml", "--at", "[0, 0]", "--json");
        Assert.Equal(1, (double)evaluated.Json()["value"]!);
        Assert.Contains("DUNLIN_SEED=1\n", evaluated.Errors);
    }

    private static async Task<List<string>> SeedsInOrder(RecordedStudy study) =>
        [.. (await study.Export()).OrderBy(row => Number(row["evaluation"])).Select(row => row["seed"])];

    public sealed class Seeded() : Engine.Problem([Engine.Variable.Continuous("x", 0, 1)])
    {
        public override Engine.Outcome Evaluate(ReadOnlySpan<double> point) => -1;

        public override Engine.Outcome Evaluate(ReadOnlySpan<double> point, int seed) => seed;
    }
}
