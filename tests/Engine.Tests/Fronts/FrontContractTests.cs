using static Dunlin.Engine.Tests.TestProblems;
using static Dunlin.Engine.Tests.TradeOffs;

namespace Dunlin.Engine.Tests;

/// <summary>What every algorithm for several objectives must do.</summary>
public class FrontContractTests
{
    private static readonly Dictionary<string, Algorithm> Algorithms = new(
        Algorithm
            .All.Where(algorithm => algorithm.Takes != ObjectiveCount.One)
            .ToDictionary(algorithm => algorithm.Name)
    )
    {
        ["sigma"] = Algorithm.Named("mopso").With("leaders", "sigma").With("particles", 21),
        ["bang-bang"] = Algorithm.Named("weighted-pso").With("weights", "bang-bang").With("period", 6),
        ["fixed"] = Algorithm.Named("weighted-pso").With("weights", "fixed"),
    };

    public static TheoryData<string> Names => [.. Algorithms.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Every_kind_of_variable_keeps_its_bounds_and_steps(string name)
    {
        Variable[] variables =
        [
            Variable.Continuous("a", -1e9, 3e9),
            Variable.Continuous("b", 2, 2),
            Variable.Integer("n", -3, 9),
            Variable.Binary("on"),
            Variable.Choice("c", ["x", "y", "z"]),
        ];
        var problem = new TradeOffs(variables, x => new([x[0] + x[2], x[3] + x[4] - x[0]], []), Two);
        Run(problem, name, 1000);
        Assert.All(problem.Points, point =>
            Assert.All(variables.Zip(point), pair => Assert.InRange(pair.Second, pair.First.Min, pair.First.Max))
        );
        Assert.All(problem.Points.SelectMany(point => point[2..]), value => Assert.True(double.IsInteger(value)));
    }

    [Theory, MemberData(nameof(Names))]
    public void The_budget_is_exact_and_a_small_front_is_all_that_nothing_dominates(string name)
    {
        // Nearly every point of the model-based method joins the front, which holds 100.
        foreach (var budget in new[] { 1, 7, name == "model-based" ? 99 : 233 })
        {
            var problem = Bowls();
            var result = Run(problem, name, budget);
            Assert.Equal((budget, budget), (problem.Points.Count, result.Evaluations));
            var seen = problem
                .Points.Select(point => Distances(point))
                .Select(values => (A: values[0], B: values[1]))
                .Distinct()
                .ToList();
            Assert.Equal(
                seen.Where(own => !seen.Exists(other => other != own && other.A <= own.A && other.B <= own.B)).Order(),
                result.Front.Select(point => (point.Values[0], point.Values[1]))
            );
            Assert.All(result.Front, point => Assert.Equal(Distances([.. point.Point]), point.Values));
        }
    }

    [Theory, MemberData(nameof(Names))]
    public void Restoring_after_every_batch_and_evaluating_elsewhere_change_nothing(string name)
    {
        var problem = new TradeOffs(
            Box(3),
            x => x[0] > 4 ? Outcome.Failed("far") : new(Distances(x, 3), [x[0] + x[1] - 3]),
            new Goal[3],
            Constraint.Equality("sum", 0.1)
        );
        Search Begin() => new(problem, Algorithms[name], Evaluations(900));
        var search = Begin();
        while (!search.IsFinished)
        {
            search.Tell([.. search.Ask().Select(point => problem.Evaluate(point))]);
            var saved = search.Save();
            (search = Begin()).Restore(saved);
        }

        Assert.Equal(Begin().Run().Exactly(), search.Result.Exactly());
    }

    [Theory, MemberData(nameof(Names))]
    public void Maximising_mirrors_minimising(string name)
    {
        var mirrored = new TradeOffs(
            Box(3),
            x => new([Distances(x)[0], -Distances(x)[1]], []),
            [Goal.Minimize, Goal.Maximize]
        );
        var plain = Bowls();
        Assert.Equal(
            Run(plain, name, 1000).Front.Select(point => (point.Values[0], -point.Values[1])),
            Run(mirrored, name, 1000).Front.Select(point => (point.Values[0], point.Values[1]))
        );
        Assert.Equal(plain.Points, mirrored.Points);
    }

    [Theory, MemberData(nameof(Names))]
    public void Failed_and_infeasible_points_stay_off_the_front(string name)
    {
        var problem = new TradeOffs(
            Box(3),
            x => new([Distances(x)[0], x[0] > 1.5 ? double.NaN : Distances(x)[1]], [x[2] - 0.5]),
            Two,
            new Constraint("low")
        );
        var result = Run(problem, name, 1500);
        Assert.Equal(problem.Points.Count(x => x[0] > 1.5), result.Failed);
        Assert.NotEmpty(result.Front);
        Assert.All(result.Front, point => Assert.True(point is { IsFeasible: true, Point: [<= 1.5, _, <= 0.5] }));
    }

    [Theory, MemberData(nameof(Names))]
    public void With_nothing_feasible_the_front_is_the_nearest_point(string name)
    {
        var problem = new TradeOffs(Box(3), x => new(Distances(x), [1 + Math.Abs(x[0])]), Two, new Constraint("never"));
        var nearest = Assert.Single(Run(problem, name, 500).Front);
        Assert.Equal(
            (false, problem.Points.Min(x => 1 + Math.Abs(x[0]))),
            (nearest.IsFeasible, nearest.Constraints[0])
        );
    }

    // Fixed weights aim at one point of the front, and vepso at its ends.
    [
        Theory,
        InlineData("auto"),
        InlineData("mopso"),
        InlineData("sigma"),
        InlineData("nsga-2"),
        InlineData("weighted-pso"),
        InlineData("neighbourhood-pso")
    ]
    public void It_beats_random_search(string name)
    {
        double Volume(string algorithm) =>
            Hypervolume.Of(Run(Bowls(), algorithm, 4000).Front.Select(point => point.Values), [3, 3], [new(), new()]);
        Assert.True(Volume(name) > Volume("random"), $"{Volume(name)} against {Volume("random")}");
    }

    [Fact]
    public void Stall_counts_iterations_that_leave_the_front_as_it_was()
    {
        // The first objective never improves, while the second does for three batches.
        var calls = 0;
        var problem = new TradeOffs(Box(1), _ => new([1, -Math.Min(calls++ / 40, 3)], []), Two);
        var result = new Search(problem, Algorithms["random"], new() { Stop = new() { Stall = 5 } }).Run();
        Assert.Equal((StopReason.Stall, 8), (result.Stopped, result.Iterations));
    }

    [Fact]
    public void What_does_not_suit_the_number_of_objectives_is_refused()
    {
        Assert.Contains(
            "mopso",
            Assert.Throws<ArgumentException>(() => new Search(Bowls(), Algorithm.Named("de"), Evaluations(9))).Message
        );
        Assert.Contains(
            "use auto",
            Assert.Throws<ArgumentException>(() => new Search(BowlIn(2), Algorithms["mopso"], Evaluations(9))).Message
        );
        Assert.Contains(
            "target",
            Assert
                .Throws<ArgumentException>(() =>
                    new Search(Bowls(), Algorithms["auto"], new() { Stop = new() { Target = 0 } })
                )
                .Message
        );
    }

    private static TrialResult Run(Problem problem, string name, int budget) =>
        new Search(problem, Algorithms[name], Evaluations(budget)).Run();
}
