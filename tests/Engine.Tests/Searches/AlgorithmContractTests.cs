using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>What every algorithm must do, whatever its rules.</summary>
public class AlgorithmContractTests
{
    // The presets, and the settings that change how the loop itself runs.
    private static readonly Dictionary<string, Algorithm> Algorithms = new(
        Algorithm
            .All.Where(algorithm => algorithm.Takes != ObjectiveCount.Several)
            .ToDictionary(algorithm => algorithm.Name)
    )
    {
        ["pipelined"] = Algorithm.Named("hpsowm").With("update", "pipelined"),
        ["screening"] = Algorithm.Named("hpsowm").With("surrogate", "screening"),
        ["screening, pipelined"] = Algorithm
            .Named("pso-cfa")
            .With("surrogate", "screening")
            .With("candidates", 4)
            .With("update", "pipelined"),
        ["screening, breeding"] = Algorithm.Named("hgapso").With("surrogate", "screening").With("candidates", 4),
        ["inheritance"] = Algorithm.Named("hpsowm").With("surrogate", "inheritance"),
        ["kick, random topology, pipelined"] = Algorithm
            .Named("mpso-tvac")
            .With("topology", "random")
            .With("update", "pipelined")
            .With("bound-rule", "reflect"),
        ["adaptive, ring, pipelined"] = Algorithm
            .Named("adaptive-pso")
            .With("topology", "ring")
            .With("update", "pipelined"),
        ["adaptive, unbounded"] = Algorithm.Named("adaptive-pso").With("bound-rule", "none"),
        ["snapping"] = Algorithm
            .Named("hpsowm")
            .With("discrete", "snap")
            .With("wavelet", "meyer")
            .With("bound-rule", "redraw"),

        // It refuses a problem with no bit, which most of these are. Beside a bit it moves any variable, so it is held to all of the contract.
        ["binary-pso"] = Algorithm.Named("binary-pso") with
        {
            Objection = (_, _) => null,
        },
        ["own rules"] = OwnAlgorithms.BareBones,
        ["own strategy"] = OwnAlgorithms.HillClimbing,
    };

    public static TheoryData<string> Names => [.. Algorithms.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Every_point_is_finite_and_within_bounds(string name)
    {
        // The optimum is in a corner, and the ranges differ by many orders of magnitude.
        Variable[] variables =
        [
            Variable.Continuous("a", -1e9, 3e9),
            Variable.Continuous("b", 1e-9, 2e-9),
            Variable.Continuous("c", -7, -6),
        ];
        var problem = new Recorded(variables, point => (point[0] / 1e9) - (point[1] * 1e9) + point[2]);
        new Search(problem, Algorithms[name], Evaluations(3000)).Run();
        Assert.All(problem.Points, point =>
            Assert.All(variables.Zip(point), pair => Assert.InRange(pair.Second, pair.First.Min, pair.First.Max))
        );
    }

    [Theory, MemberData(nameof(Names))]
    public void The_budget_is_exact(string name)
    {
        foreach (var budget in new[] { 1, 7, 333, 1001 })
        {
            var problem = BowlIn(4);
            var result = new Search(problem, Algorithms[name], Evaluations(budget)).Run();
            Assert.Equal(
                (budget, budget, StopReason.Evaluations),
                (problem.Points.Count, result.Evaluations, result.Stopped)
            );
        }
    }

    [Theory, MemberData(nameof(Names))]
    public void The_best_is_the_best_point_that_was_evaluated(string name)
    {
        var problem = BowlIn(5);
        var best = new Search(problem, Algorithms[name], Evaluations(2000)).Run().Best!;
        Assert.Equal(problem.Points.Min(Bowl), best.Value);
        Assert.Equal(Bowl([.. best.Point]), best.Value);
    }

    [Theory, MemberData(nameof(Names))]
    public void Saving_and_restoring_after_every_batch_changes_nothing(string name)
    {
        Search Begin() => new(Awkward(), Algorithms[name], Evaluations(2500));
        var search = Begin();
        while (!search.IsFinished)
        {
            search.Step();
            var saved = search.Save();
            search = Begin();
            search.Restore(saved);
        }

        Assert.Equal(Begin().Run().Exactly(), search.Result.Exactly());
    }

    [Theory, MemberData(nameof(Names))]
    public void Points_that_were_out_when_it_was_saved_can_be_told_once_it_is_restored(string name)
    {
        var problem = Awkward();
        Search Begin() =>
            Search.Over(problem.Variables, problem.Objectives, problem.Constraints, Algorithms[name], Evaluations(600));
        var search = Begin();
        while (!search.IsFinished)
        {
            var (points, saved) = (search.Ask(), search.Save());
            search = Begin();
            search.Restore(saved);
            search.Tell([.. points.Select(point => problem.Evaluate(point))]);
        }

        Assert.Equal(new Search(problem, Algorithms[name], Evaluations(600)).Run().Exactly(), search.Result.Exactly());
    }

    [Theory, MemberData(nameof(Names))]
    public void Ask_and_tell_and_any_grouping_equal_the_plain_loop(string name)
    {
        var problem = Awkward();
        Search Begin() => new(problem, Algorithms[name], Evaluations(2500));
        Search told = Begin(),
            grouped = Begin();
        while (!told.IsFinished)
            told.Tell([.. told.Ask().Select(point => problem.Evaluate(point))]);
        while (!grouped.IsFinished)
        {
            for (var block = grouped.Open() - 1; block >= 0; block--)
                grouped.Advance(block, block + 1);
            grouped.Close();
        }

        var plain = Begin().Run().Exactly();
        Assert.Equal(plain, told.Result.Exactly());
        Assert.Equal(plain, grouped.Result.Exactly());
    }

    [Theory, MemberData(nameof(Names))]
    public void What_is_not_a_number_is_never_the_best(string name)
    {
        var problem = new Recorded(Box(2), point => point[0] > 0 ? double.NaN
            : point[1] > 4 ? double.NegativeInfinity
            : Bowl(point));
        var result = new Search(problem, Algorithms[name], Evaluations(1500)).Run();
        Assert.Equal(problem.Points.Where(point => point is [<= 0, <= 4]).Min(Bowl), result.Best!.Value);
        Assert.Equal(problem.Points.Count(point => point is not [<= 0, <= 4]), result.Failed);
        Assert.All(problem.Points, point => Assert.All(point, x => Assert.InRange(x, -5, 5)));
    }

    [Theory, MemberData(nameof(Names))]
    public void Maximising_mirrors_minimising(string name)
    {
        var low = new Search(BowlIn(3), Algorithms[name], Evaluations(1000)).Run().Best!;
        var high = new Search(
            new Recorded(Box(3), point => -Bowl(point), Goal.Maximize),
            Algorithms[name],
            Evaluations(1000)
        )
            .Run()
            .Best!;
        Assert.Equal(low.Point, high.Point);
        Assert.Equal(-low.Value, high.Value);
    }

    [Theory, MemberData(nameof(Names))]
    public void One_variable_is_enough(string name) =>
        Assert.InRange(new Search(BowlIn(1), Algorithms[name], Evaluations(3000)).Run().Best!.Value, 0, 1e-3);

    [Theory, MemberData(nameof(Names))]
    public void Fixed_variables_stay_fixed(string name)
    {
        var problem = new Recorded(
            [Variable.Continuous("free", -5, 5), Variable.Continuous("fixed", 1.3, 1.3)],
            point => Bowl(point)
        );
        Assert.InRange(new Search(problem, Algorithms[name], Evaluations(3000)).Run().Best!.Value, 0, 1e-3);
        Assert.All(problem.Points, point => Assert.Equal(1.3, point[1]));
    }

    [Theory, MemberData(nameof(Names))]
    public void Every_kind_of_variable_takes_only_its_own_values(string name)
    {
        var problem = Awkward();
        new Search(problem, Algorithms[name], Evaluations(1500)).Run();
        Assert.All(problem.Points, point =>
        {
            Assert.Contains(point[1], new double[] { -2, -1, 0, 1, 2, 3 });
            Assert.Contains(point[2], new[] { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7 });
            Assert.Contains(point[3], new double[] { 8, 1, 4 });
            Assert.InRange(point[4], 1e-3, 10);
            Assert.Contains(point[5], new double[] { 0, 1 });
        });
    }

    [Theory, MemberData(nameof(Names))]
    public void The_result_is_never_worse_than_a_start_point(string name)
    {
        // Only the needle itself is good, and it is the last of more points than any first batch holds.
        double[] needle = [0.123456789, 3.3];
        Variable[] variables = [Variable.Continuous("a", 1e-3, 10).OnLogScale(), Variable.Continuous("b", -5, 5)];
        foreach (var others in new[] { 0, 300 })
        {
            var problem = new Recorded(variables, point => point.SequenceEqual(needle) ? -1 : Bowl(point));
            var options = Evaluations(600) with
            {
                Start = [.. Enumerable.Range(1, others).Select(index => new[] { 1, index / 100.0 }), needle],
            };
            Assert.Equal(-1, new Search(problem, Algorithms[name], options).Run().Best!.Value);
        }
    }

    [Theory, MemberData(nameof(Names))]
    public void Seeds_and_trials_are_independent(string name)
    {
        var options = Evaluations(200);
        var runs = new[] { options, options with { Seed = 2 }, options with { Trial = 2 } };
        Assert.Equal(
            3,
            runs.Select(run => new Search(BowlIn(6), Algorithms[name], run).Run().Best!.Value).Distinct().Count()
        );
    }

    /// <summary>Every kind of variable, a constraint and a region that fails.</summary>
    private static Recorded Awkward() =>
        new(
            [
                Variable.Continuous("real", -5, 5),
                Variable.Integer("whole", -2, 3),
                Variable.Stepped("stepped", 0.1, 0.75, 0.1),
                Variable.Choice("choice", [8.0, 1, 4]),
                Variable.Continuous("scale", 1e-3, 10).OnLogScale(),
                Variable.Binary("bit"),
            ],
            point => point[0] < -4 ? Outcome.Failed("too far left") : new([Bowl(point)], [point[0] + point[4] - 2]),
            Goal.Minimize,
            new Constraint("sum")
        );
}
