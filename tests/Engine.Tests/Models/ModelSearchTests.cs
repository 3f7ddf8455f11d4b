using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>How far <c>auto</c> gets on costly problems with few evaluations.</summary>
public class ModelSearchTests
{
    public static TheoryData<string> Distortions => [.. Distorted.Keys];

    // Each has its least value, 0, at the bottom of the bowl.
    private static Dictionary<string, Func<double[], double>> Distorted =>
        new()
        {
            ["many orders of magnitude"] = x => PortableMath.Exp(Bowl(x)) - 1,
            ["a plateau"] = x => Math.Min(12, Bowl(x)),
            ["a penalty"] = x => x[0] + x[1] > 3 || x[2] < 0 ? 1e10 : Bowl(x),
            ["the largest number as a penalty"] = x => x[0] + x[1] > 3 || x[2] < 0 ? double.MaxValue : Bowl(x),
            ["failures at random"] = x => RandomStream.Mix((ulong)(x.Sum() * 1e15)) % 5 == 0 ? double.NaN : Bowl(x),
            ["five printed digits"] = x => Math.Round(Bowl(x), 5),
        };

    [Fact]
    public void It_follows_a_curved_valley_to_its_bottom() =>
        Assert.InRange(new Simulated(Box(3, -2, 2), x => Valley(x)).Median(100), 0, 1e-8);

    [Fact]
    public void It_leaves_the_first_basin_for_a_deeper_one()
    {
        // Each variable has two wells, so there are 16 basins, of which only the deepest is below -150.
        static Outcome Wells(double[] point) => point.Sum(x => ((x * x * x * x) - (16 * x * x) + (5 * x)) / 2);
        Assert.InRange(new Simulated(Box(4), Wells).Median(100), -156.665, -156.664);
    }

    [Theory, MemberData(nameof(Distortions))]
    public void Its_models_are_not_derailed(string distortion) =>
        Assert.InRange(new Simulated(Box(3), x => Distorted[distortion](x)).Median(100), 0, 1e-6);

    [Theory]
    [InlineData(1e-80)]
    [InlineData(1e80)]
    public void The_unit_of_the_cost_does_not_matter(double unit) =>
        Assert.InRange(new Simulated(Box(3), x => unit * Bowl(x)).Median(40) / unit, 0, 1e-8);

    [Fact]
    public void It_tunes_every_kind_of_variable_together()
    {
        Variable[] variables =
        [
            Variable.Continuous("real", -5, 5),
            Variable.Continuous("rate", 1e-6, 1).OnLogScale(),
            Variable.Integer("count", 0, 40),
            Variable.Stepped("gap", 0, 3, 0.25),
            Variable.Choice("alloy", ["steel", "brass", "tin"]),
            Variable.Continuous("fixed", 2, 2),
        ];
        double[] alloyCosts = [1, 0, 2];
        Outcome Cost(double[] x) =>
            Square(x[0] - x[4])
            + Square(PortableMath.Log10(x[1]) + 4.5)
            + Square((x[2] - 29) / 5)
            + Square(x[3] - 0.75)
            + alloyCosts[(int)x[4]];
        Assert.InRange(new Simulated(variables, Cost).Median(120), 0, 1e-6);
    }

    [Fact]
    public void It_models_each_of_a_programs_unnamed_constraints()
    {
        // Floudas and Pardalos' crescent fills 0.007% of the box, and its best point is a corner of two circles.
        static Outcome Crescent(double[] x) =>
            new(
                [(Square(x[0] - 10) * (x[0] - 10)) + (Square(x[1] - 20) * (x[1] - 20))],
                [100 - Square(x[0] - 5) - Square(x[1] - 5), Square(x[0] - 6) + Square(x[1] - 5) - 82.81]
            );
        var problem = new Simulated([Variable.Continuous("a", 13, 100), Variable.Continuous("b", 0, 100)], Crescent);
        Assert.InRange(problem.Median(50), -6961.814, -6961.8);
    }

    [Fact]
    public void It_meets_an_equality_that_only_an_evaluation_can_tell()
    {
        var circle = new Recorded(
            Box(2),
            x => new([x[0] + x[1]], [Square(x[0]) + Square(x[1]) - 8]),
            Goal.Maximize,
            Constraint.Equality("circle")
        );
        var best = new Search(circle, Algorithm.Named("model-based"), Evaluations(60)).Run().Best!;
        Assert.True(best.IsFeasible);
        Assert.Equal(4, best.Value, tolerance: 1e-5);
    }

    [Fact]
    public void It_finds_and_keeps_to_a_small_region_in_which_the_simulator_works()
    {
        // The ball fills 0.4% of the box.
        var problem = new Simulated(Box(3), x => Bowl(x) < 1 ? Bowl(x) + x[0] : double.NaN);
        var options = Evaluations(2000) with
        {
            Patience = 100,
            Stop = new() { Evaluations = 2000, Target = 0.75 + 1e-6 },
        };
        Assert.Equal(StopReason.Target, new Search(problem, options: options).Run().Stopped);
        Assert.InRange(problem.Points.SkipWhile(x => Bowl(x) >= 1).Count(), 1, 100);
    }

    [Fact]
    public void It_approaches_a_best_point_on_the_edge_of_failure()
    {
        // The nearest point of the edge is 1 away from the bottom of the bowl, along the first axis.
        var problem = new Simulated(Box(3), x => x[0] > 0 ? double.NaN : Bowl(x));
        Assert.InRange(problem.Median(150), 1, 1.01);
        Assert.InRange(problem.Points.Count(x => x[0] > 0), 1, problem.Points.Count * 2 / 5);
    }

    [Theory]
    [InlineData("the program exited with code 1", 300)]
    [InlineData("the value is NaN (not a number)", 2000)]
    public void A_simulator_that_never_works_is_given_up(string reason, int after)
    {
        var problem = new Simulated(Box(2), _ => Outcome.Failed(reason));
        var result = new Search(problem, options: Evaluations(100_000) with { Patience = 100 }).Run();
        Assert.Equal((StopReason.Failures, after), (result.Stopped, result.Evaluations));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void It_spreads_its_points_over_a_front(int objectives)
    {
        // The best trade-offs have the last two variables at 0.3, and reach 0 in each objective.
        Outcome Costs(double[] x)
        {
            var height = 1 + Square(x[2] - 0.3) + Square(x[3] - 0.3);
            double[] shares = objectives == 2 ? [x[0], 1 - x[0]] : [x[0] * x[1], x[0] * (1 - x[1]), 1 - x[0]];
            return new([.. shares.Select(share => height * share)]);
        }

        var front = new Simulated(Box(4, 0, 1), Costs, objectives).Solve(80).Front;
        Assert.InRange(front.Count(member => member.Values.Sum() < 1.02), 40, 80);
        Assert.All(Enumerable.Range(0, objectives), index =>
            Assert.InRange(front.Max(member => member.Values[index]), 0.9, 2)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void It_finds_the_trade_offs_of_a_cost_that_comes_in_large_steps(double unit)
    {
        // Each price has its own best point, at which the loss is 100 over the price.
        Outcome Costs(double[] x) =>
            new([unit * x[4], x[..4].Sum(value => Square(value - (x[4] / 20))) + (100 / x[4])]);
        var problem = new Simulated([.. Box(4), Variable.Choice("price", [10.0, 20, 40])], Costs, objectives: 2);
        for (var trial = 1; trial <= 3; trial++)
        {
            var losses = problem.Solve(150, trial: trial).Front.Select(member => member.Values[1]);
            Assert.Equal([10, 5, 2.5], losses, (a, b) => Math.Abs(a - b) < 0.1);
        }
    }

    [Fact]
    public void Known_points_take_the_place_of_its_own()
    {
        var problem = new Simulated(Box(4), x => Bowl(x));
        var random = new RandomStream(7);
        List<double[]> points =
        [
            .. Enumerable.Range(0, 30).Select(_ => Box(4).Select(_ => random.Uniform(-5, 5)).ToArray()),
        ];
        var known = new KnownOutcomes(
            problem,
            points.Select(point => new KnownPoint(point, new([Bowl(point)], [0.0])))
        );
        var result = new Search(problem, options: Evaluations(8) with { Known = known, Parallel = 1 }).Run();
        Assert.InRange(result.Best!.Value, 0, 1e-8);
        Assert.DoesNotContain(problem.Points, point => known.OutcomeAt(point) is not null);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(48)]
    public void Populations_serve_more_variables_than_it_models(int? parallel)
    {
        var problem = new Simulated(Box(120, -50, 50), x => Bowl(x));
        var start = new double[120];
        var options = Evaluations(12_000) with { Start = [start], Parallel = parallel };
        Assert.InRange(new Search(problem, options: options).Run().Best!.Value, 0, Bowl(start) / 2);
    }

    [Fact]
    public void Without_models_it_still_begins_near_the_middle_of_the_ranges()
    {
        // A point drawn from the whole box is about 25 times as far out, by its square.
        var problem = new Simulated(Box(120), x => x.Sum(Square));
        Assert.InRange(problem.Solve(50).Best!.Value, 0, 120);
    }

    [Fact]
    public void Populations_finish_what_its_models_cannot()
    {
        // No polynomial follows the sharp edges of this pyramid.
        var problem = new Simulated(Box(8), x => x.Select((value, index) => Math.Abs(value - (0.3 * index))).Max());
        Assert.InRange(problem.Solve(8000, parallel: null).Best!.Value, 0, 1e-8);
    }

    [Fact]
    public void Sixteen_at_a_time_need_far_fewer_rounds()
    {
        long Rounds(int parallel)
        {
            var options = new SearchOptions
            {
                Stop = new() { Evaluations = 2000, Target = 1e-4 },
                Parallel = parallel,
            };
            var trials = Enumerable
                .Range(1, 5)
                .Select(trial => new Search(
                    new Simulated(Box(4, -2, 2), x => Valley(x)),
                    options: options with
                    {
                        Trial = trial,
                    }
                ));
            return trials.Select(search => search.Run().Evaluations / parallel).Order().ElementAt(2);
        }

        Assert.InRange(Rounds(16), 1, Rounds(1) / 4);
    }

    private static double Square(double x) => x * x;

    private static double Valley(double[] x) =>
        x.Skip(1).Select((next, index) => (100 * Square(next - Square(x[index]))) + Square(1 - x[index])).Sum();
}
