using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class AutoTests
{
    private static readonly Algorithm Auto = Algorithm.Named("auto");

    [Theory]
    [InlineData("auto", 600)]
    [InlineData("cma-es", 8000)]
    [InlineData("de", 40_000)]
    [InlineData("nelder-mead", 8000)]
    public void A_narrow_valley_along_no_axis_is_solved(string name, int evaluations)
    {
        var problem = new Recorded(Box(6), x =>
            x.Select((_, i) => Math.Pow(10, i) * Math.Pow(x.Take(i + 1).Sum() - (0.7 * (i + 1)), 2)).Sum()
        );
        Assert.InRange(new Search(problem, Algorithm.Named(name), Evaluations(evaluations)).Run().Best!.Value, 0, 1e-9);
    }

    [Fact]
    public void Many_valleys_along_the_axes_are_crossed()
    {
        var problem = new Recorded(Box(8), x =>
            x.Sum(v => ((v - 1.3) * (v - 1.3)) + 10 - (10 * Math.Cos(2 * Math.PI * (v - 1.3))))
        );
        Assert.InRange(new Search(problem, Auto, Evaluations(40_000)).Run().Best!.Value, 0, 1e-9);
    }

    [Theory]
    [InlineData("auto", 1e-6)]
    [InlineData("auto", 1e9)]
    [InlineData("cma-es", 1)]
    [InlineData("de", 1)]
    public void An_equality_is_met_whatever_the_scale_of_the_cost(string name, double scale)
    {
        var problem = new Recorded(
            Box(2, -1, 1),
            x => new([scale * ((x[0] * x[0]) + ((x[1] - 1) * (x[1] - 1)))], [x[1] - (x[0] * x[0])]),
            Goal.Minimize,
            Constraint.Equality("curve")
        );
        var best = new Search(problem, Algorithm.Named(name), Evaluations(10_000)).Run().Best!;
        Assert.True(best.IsFeasible);
        Assert.Equal(0.75, best.Value / scale, 1e-5);
    }

    [Fact]
    public void An_optimum_on_the_bounds_is_hit_exactly() =>
        Assert.Equal(
            [5, -5, 5],
            new Search(new Recorded(Box(3), x => x[1] - x[0] - x[2]), Auto, Evaluations(3000)).Run().Best!.Point
        );

    [Theory]
    [InlineData("auto", 400)]
    [InlineData("random", 4000)]
    public void A_small_discrete_space_ends_the_run_once_it_is_exhausted(string name, int most)
    {
        Variable[] variables =
        [
            Variable.Integer("n", 1, 9).OnLogScale(),
            Variable.Stepped("s", 0.1, 0.55, 0.1),
            Variable.Choice("c", ["a", "b"]),
            Variable.Continuous("fixed", 2, 2),
        ];
        var problem = new Recorded(variables, x => x is [7, 0.3, 1, _] ? -1 : x[0]);
        var result = new Search(problem, Algorithm.Named(name), Evaluations(5000)).Run();
        Assert.Equal((StopReason.Exhausted, -1), (result.Stopped, result.Best!.Value));
        Assert.Equal(90, problem.Points.Select(point => string.Join(' ', point)).Distinct().Count());
        Assert.InRange(result.Evaluations, 90, most);
    }

    [Fact]
    public void Nearly_all_evaluations_come_in_wide_batches()
    {
        var (search, narrow) = (new Search(BowlIn(10), Auto, Evaluations(2000)), 0);
        while (!search.IsFinished)
        {
            var points = search.Ask();
            narrow += points.Count < 16 ? points.Count : 0;
            search.Tell([.. points.Select(point => (Outcome)Bowl(point))]);
        }

        Assert.InRange(narrow, 0, 30);
    }

    [Fact]
    public void An_iteration_is_forty_evaluations()
    {
        var result = new Search(BowlIn(3), Auto, Iterations(24)).Run();
        Assert.Equal((24, 1000, StopReason.Iterations), (result.Iterations, result.Evaluations, result.Stopped));
    }

    [Fact]
    public void Every_leg_is_saved_and_restored_even_in_a_run_of_unknown_length()
    {
        Search Begin() =>
            new(
                new Recorded(Box(2), x => Bowl(x) + (3 * Math.Sin(9 * x[0] * x[1]))),
                Auto,
                new() { Stop = new() { Stall = 400 } }
            );
        var search = Begin();
        while (!search.IsFinished)
        {
            search.Step();
            var saved = search.Save();
            (search = Begin()).Restore(saved);
        }

        Assert.Equal(Begin().Run().Exactly(), search.Result.Exactly());
        Assert.Equal(StopReason.Stall, search.Result.Stopped);
    }
}
