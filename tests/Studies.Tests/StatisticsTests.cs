using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

// Expected p-values are SciPy's: ttest_ind(equal_var=False), mannwhitneyu, friedmanchisquare and t.interval.
public class StatisticsTests
{
    private static readonly double[] A = [1, 2, 2, 3, 5, 8],
        B = [2, 4, 5, 9, 9, 12, 15],
        C = [20, 21, 25, 30, 31];

    [Theory]
    [InlineData(0.000000015, 0.000000010, 0.000002732, 0.000001493, 12.87)]
    [InlineData(1.0030, 0.2155, 3.3426, 0.4905, 30.88)]
    public void The_t_value_is_that_of_Lings_table_V(
        double mean,
        double std,
        double otherMean,
        double otherStd,
        double t
    ) =>
        Assert.Equal(
            t,
            Welch.Of(new(50, 50, Mean: mean, Std: std), new(50, 50, Mean: otherMean, Std: otherStd))!.T,
            precision: 2
        );

    [Theory]
    [InlineData("minimize", 1)]
    [InlineData("maximize", -1)]
    [InlineData("minimize", 1e298)]
    [InlineData("maximize", -1e-298)]
    public void Pairs_agree_with_SciPy_for_either_goal_at_any_scale(string goal, double unit)
    {
        var problem = Compare(
            goal,
            [.. new[] { B, A, C }.Select(values => values.Select(value => value * unit).ToArray())]
        );
        Assert.Equal([2, 1, 3], problem.Standings.Select(standing => standing.Rank));
        Assert.Equal(["a1 a0", "a1 a2", "a0 a2"], problem.Pairs.Select(pair => $"{pair.First} {pair.Second}"));
        Assert.Equal(2.2051709073682386, problem.Pairs[0].Welch!.T, tolerance: 1e-12);
        Assert.Equal([0.0529309, 0.000151669, 0.000250159], problem.Pairs.Select(pair => pair.Welch!.P));
        Assert.Equal([0.0529309, 0.000455007, 0.000500318], problem.Pairs.Select(pair => pair.WelchHolm));
        Assert.Equal(
            [new(34.5, 0.061118), new(30, 0.00796941), new MannWhitney(35, 0.00568126)],
            problem.Pairs.Select(pair => pair.MannWhitney)
        );
        Assert.Equal([0.061118, 0.0170438, 0.0170438], problem.Pairs.Select(pair => pair.MannWhitneyHolm));
        Assert.Equal(6.216396803289092 - 3.5, problem.Best.Summary.Margin!.Value / Math.Abs(unit), tolerance: 1e-5);
    }

    [Fact]
    public void Small_samples_and_far_tails_agree_with_SciPy()
    {
        Assert.Equal(new(2, 0.0634921), MannWhitney.Of([1, 2, 3, 7], [4, 5, 8, 9, 10]));
        var pair = Compare(
            "minimize",
            [.. Enumerable.Range(0, 50).Select(Convert.ToDouble)],
            [.. Enumerable.Range(1000, 50).Select(Convert.ToDouble)]
        ).Pairs[0];
        Assert.Equal((9.98349e-153, 7.06607e-18), (pair.Welch!.P, pair.MannWhitney!.P));
        Assert.Equal((12.7062, 1.95997), (Distributions.StudentCritical(1), Distributions.StudentCritical(999_999)));
    }

    [Fact]
    public void Ranks_across_problems_agree_with_SciPy_and_reach_the_files()
    {
        var study = StudyText.Read(
            """
            trials: 2
            problems: [{builtin: sphere}, {builtin: step}, {builtin: ackley}, {builtin: griewank}]
            algorithms: [spso, hpsom, hpsowm]
            """
        );
        double[] means = [1, 2, 3, 1, 1, 3, 2, 1, 3, 1, 2, 2];
        using var folder = new TemporaryFolder();
        ResultFiles.Write(new(study, "finished", [.. means.Select(mean => Trials([mean, mean]))]), folder.Path);
        var statistics = JsonNode.Parse(File.ReadAllText(folder["result.json"]))!["statistics"]!;
        Assert.Equal(
            """{"chiSquared":5.571428571428571,"freedom":2,"p":0.061685}""",
            statistics["friedman"]!.ToJsonString()
        );
        Assert.Equal("""{"algorithm":"spso","meanRank":1.375,"rank":1}""", statistics["overall"]![0]!.ToJsonString());
        Assert.Contains("step,hpsom,1.5,1.75,2,0.061685", File.ReadAllLines(folder["ranks.csv"]));
        Assert.Contains("step,spso,hpsom,,,,,,,,all-pairs", File.ReadAllLines(folder["comparisons.csv"]));

        ResultFiles.Write(
            new(study with { Trials = 1 }, "finished", [.. means.Select(mean => Trials([mean]))]),
            folder.Path
        );
        Assert.Equal(
            ["result.json", "summary.csv", "trials.csv"],
            Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void One_lucky_trial_among_infeasible_ones_does_not_win()
    {
        var problem = Compare(
            "minimize",
            [0, double.NaN, double.NaN],
            [5, 6, 7],
            [double.NaN],
            [double.NaN, double.NaN]
        );
        Assert.Equal([2, 1, 3.5, 3.5], problem.Standings.Select(standing => standing.Rank));
        Assert.All(problem.Pairs.SelectMany(pair => pair.Statistics), statistic => Assert.Null(statistic));
    }

    [Fact]
    public void Many_algorithms_are_compared_with_the_best_only() =>
        Assert.Equal(
            Enumerable.Repeat("a10", 10),
            Compare("maximize", [.. Enumerable.Range(0, 11).Select(index => new double[] { index, index + 1 })])
                .Pairs.Select(pair => pair.First)
        );

    [Fact]
    public void Only_trials_that_reach_the_target_count_towards_its_cost()
    {
        var pairing = StudyText.Read(StudyText.Sphere + "stop: {target: 0}").Pairings[0];
        Assert.Equal(new(2, 0.5, 2, 20), Success.Of(pairing, Trials([0, 4, 0, double.NaN])));
        Assert.Equal(new(0, 0, null, null), Success.Of(pairing, Trials([4])));
    }

    private static ProblemComparison Compare(string goal, params double[][] values) =>
        Comparison
            .Of(
                new(
                    StudyText.Read(
                        $$$"""
                        trials: 50
                        problem: {formula: x, goal: {{{goal}}}, variables: {x: [0, 1]}}
                        algorithms: [{{{string.Join(
                            ", ",
                            values.Select((_, index) => $"{{use: spso, name: a{index}}}")
                        )}}}]
                        """
                    ),
                    "running",
                    [.. values.Select(Trials)]
                )
            )!
            .Problems[0];

    // NaN stands for an infeasible trial with a tempting value, and 0 for one that reached the target.
    private static List<FinishedTrial> Trials(double[] values) =>
        [
            .. values.Select(
                (value, index) =>
                    new FinishedTrial(
                        index + 1,
                        new()
                        {
                            Best = new(new double[30], [double.IsNaN(value) ? -1 : value], [], !double.IsNaN(value)),
                            Evaluations = 10 * (index + 1),
                            Iterations = index + 1,
                            Stopped = value == 0 ? StopReason.Target : StopReason.Iterations,
                        },
                        ""
                    )
            ),
        ];
}
