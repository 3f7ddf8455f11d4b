using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class StatedConstraintTests
{
    private static readonly Variable[] Shares = Box(5, 0, 1);

    [Theory]
    [InlineData(1, 60)]
    [InlineData(8, 1500)]
    public void Auto_simulates_only_shares_that_sum_to_one(int parallel, int evaluations)
    {
        var stated = new Recorded(
            Shares,
            x => new([0], [x.Sum() - 1, x[0] - x[1]]),
            Goal.Minimize,
            Constraint.Equality("sum"),
            new("order")
        );
        double[] wanted = [0.3, 0.1, 0.2, 0.4, 0];
        var problem = new Simulated(Shares, x => x.Zip(wanted, (a, b) => (a - b) * (a - b)).Sum(), stated: stated);
        var best = problem.Solve(evaluations, parallel).Best!;
        Assert.Equal(evaluations, problem.Points.Count);
        Assert.All(problem.Points, x => Assert.True(Math.Abs(x.Sum() - 1) <= 1e-6 && x[0] <= x[1]));

        // The first two shares meet midway, each 0.1 from what it wants.
        Assert.Equal(0.02, best.Value, tolerance: 1e-6);
    }

    [Fact]
    public void Auto_keeps_to_a_curved_equality()
    {
        var stated = new Recorded(
            Box(3),
            x => new([0], [x.Sum(value => value * value) - 3]),
            Goal.Minimize,
            Constraint.Equality("sphere")
        );
        var problem = new Simulated(Box(3), x => x.Sum(), stated: stated);
        Assert.Equal(-3, problem.Solve(40).Best!.Value, tolerance: 1e-5);
        Assert.Equal(40, problem.Points.Count);
    }

    [Fact]
    public void Auto_tries_each_allowed_point_of_a_grid_once_and_then_ends()
    {
        Variable[] counts = [Variable.Integer("a", 0, 9), Variable.Integer("b", 0, 9), Variable.Integer("c", 0, 9)];
        var stated = new Recorded(counts, x => new([0], [x.Sum() - 5]), Goal.Minimize, Constraint.Equality("sum"));
        var problem = new Simulated(counts, x => Bowl(x), stated: stated);
        var result = problem.Solve(500, parallel: 4);

        // Five things can be put into three boxes in 21 ways.
        Assert.Equal((StopReason.Exhausted, 21), (result.Stopped, result.Evaluations));
        Assert.Equal(21, problem.Points.Distinct(PointComparer.Instance).Count());
    }

    [Theory]
    [InlineData("pso-cfa")]
    [InlineData("cma-es")]
    [InlineData("de")]
    public void Other_algorithms_find_their_way_in_without_simulating_outside(string name)
    {
        var stated = new Recorded(Box(3), x => new([0], [Bowl(x) - 1]), Goal.Minimize, new Constraint("ball"));
        var problem = new Simulated(Box(3), x => x[0], stated: stated);
        var best = new Search(problem, Algorithm.Named(name), Evaluations(3000)).Run().Best!;
        Assert.All(problem.Points, x => Assert.InRange(Bowl(x), 0, 1));
        Assert.InRange(best.Value, 0, 0.05);
    }

    [Fact]
    public void Auto_finds_the_corner_in_which_a_formula_is_a_number()
    {
        var stated = new Recorded(
            Box(2),
            x => new([0], [Math.Sqrt(x[0] - 4.9) + Math.Sqrt(x[1] - 4.5) - 0.5]),
            Goal.Minimize,
            new Constraint("roots")
        );
        var problem = new Simulated(Box(2), x => Bowl(x), stated: stated);
        Assert.Equal(0, problem.Solve(20).Failed);
        Assert.Equal(20, problem.Points.Count);
    }

    [Fact]
    public void Where_no_point_is_allowed_the_nearest_is_reported_without_a_value()
    {
        var stated = new Recorded(Box(2, 0, 1), x => new([0], [3 - x.Sum()]), Goal.Minimize, new Constraint("sum"));
        var problem = new Simulated(Box(2, 0, 1), x => x[0], stated: stated);
        var best = problem.Solve(10).Best!;
        Assert.Empty(problem.Points);
        Assert.Equal((false, double.NaN), (best.IsFeasible, best.Value));
        Assert.InRange(best.Constraints[0], 1, 1.05);
    }
}
