using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class EqualityTests
{
    private static readonly Constraint Equality = Constraint.Equality("equality", tolerance: 0);

    // hpsowm mutates half of all coordinates to the end, which keeps it too wide for a tolerance of 1e-6.
    [Theory]
    [InlineData("pso-cfa", 1e-6)]
    [InlineData("hpsowm", 1e-4)]
    public void A_swarm_follows_a_curve_to_its_optimum(string name, double tolerance) =>
        Assert.InRange(Median(name, () => Parabola(1, tolerance)), 0.75 - (3 * tolerance), 0.751);

    // The bowl's bottom sums to 8, so the nearest point of the plane is 1 lower in each of five variables.
    [Theory]
    [InlineData("pso-cfa", 1e-6)]
    [InlineData("hpsowm", 1e-4)]
    public void A_swarm_follows_a_plane_to_its_optimum(string name, double tolerance) =>
        Assert.InRange(Median(name, () => Plane(tolerance)), 5 - (3 * tolerance), 5.05);

    [Theory]
    [InlineData("pso-cfa")]
    [InlineData("hpsowm")]
    public void The_scale_of_the_cost_changes_no_point(string name)
    {
        Recorded plain = Parabola(1),
            scaled = Parabola(1 << 20);
        new Search(plain, Algorithm.Named(name), Iterations(100)).Run();
        new Search(scaled, Algorithm.Named(name), Iterations(100)).Run();
        Assert.Equal(plain.Points, scaled.Points);
    }

    [Fact]
    public void A_swarm_that_contracts_late_still_meets_the_equality() =>
        Assert.All(Bests("pso-tviw", () => Plane(1e-6)), best => Assert.True(best.IsFeasible));

    private static Recorded Plane(double tolerance) =>
        new(Box(5), x => new([Bowl(x)], [x.Sum() - 3]), Goal.Minimize, Equality with { Tolerance = tolerance });

    private static List<Solution> Bests(string name, Func<Recorded> problem) =>
        [
            .. Enumerable
                .Range(1, 5)
                .Select(seed =>
                    new Search(problem(), Algorithm.Named(name), Evaluations(50_000) with { Seed = seed }).Run().Best!
                ),
        ];

    private static Recorded Parabola(double scale, double tolerance = 1e-6) =>
        new(
            Box(2, -1, 1),
            x => new([scale * ((x[0] * x[0]) + ((x[1] - 1) * (x[1] - 1)))], [x[1] - (x[0] * x[0])]),
            Goal.Minimize,
            Equality with
            {
                Tolerance = tolerance,
            }
        );

    private static double Median(string name, Func<Recorded> problem)
    {
        var bests = Bests(name, problem);
        Assert.All(bests, best => Assert.True(best.IsFeasible));
        return bests.Select(best => best.Value).Order().ElementAt(2);
    }
}
