using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>The parts of the models, against values that are known in closed form.</summary>
public class NumericsTests
{
    [Theory]
    [InlineData(0, 0.5, 0.3989422804)]
    [InlineData(1, 0.8413447461, 1.0833154706)]
    [InlineData(-1, 0.1586552539, 0.0833154706)]
    [InlineData(-5, 2.866515719e-7, 5.346165534e-8)]
    public void The_normal_law_is_right_into_its_tail(double z, double below, double shortfall)
    {
        Assert.Equal(Math.Log(below), Normal.LogBelow(z), tolerance: 2e-3);
        Assert.Equal(
            Math.Log(3 * shortfall),
            Normal.LogShortfall(level: 1 + (3 * z), mean: 1, deviation: 3),
            tolerance: 2e-3
        );
    }

    [Fact]
    public void A_sure_gain_in_hypervolume_is_the_area_that_it_adds()
    {
        var improvement = new Improvement(
            [
                [0, 4],
                [2, 2],
                [4, 0],
                [3, 3],
            ],
            horizon: []
        );

        // From (1, 1) it covers 1 × 3 left of the middle member, and 2 × 1 below it.
        Assert.Equal(Math.Log(5), improvement.LogExpected([1, 1], [1e-9, 1e-9]), tolerance: 1e-9);
    }

    [Fact]
    public void A_factor_solves_and_inverts()
    {
        double[][] lower =
        [
            [4],
            [2, 5],
            [-2, 1, 6],
        ];
        var factor = Cholesky.Of(lower.Select(row => row.ToArray()));
        double[] solution = [2, 15, 18];
        factor.SolveLower(solution);
        factor.SolveUpper(solution);
        Assert.Equal([1.0, 2, 3], solution, (a, b) => Math.Abs(a - b) < 1e-12);

        // The cofactors, over the determinant.
        var inverse = factor.Inverse().SelectMany(row => row).Select(value => value * 64);
        Assert.Equal([29.0, -14, 20, 12, -8, 16], inverse, (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void Eigenvectors_are_stretched_by_their_values()
    {
        double[][] matrix =
        [
            [2, -1, 0],
            [-1, 2, -1],
            [0, -1, 2],
        ];
        var (values, vectors) = Eigen.Of([.. matrix.Select(row => row.ToArray())]);
        Assert.Equal([2 - Math.Sqrt(2), 2, 2 + Math.Sqrt(2)], values.Order(), (a, b) => Math.Abs(a - b) < 1e-9);
        foreach (var (value, vector) in values.Zip(vectors))
            Assert.Equal(Vectors.Scaled(vector, value), matrix.Select(row => Vectors.Dot(row, vector)), (a, b) =>
                Math.Abs(a - b) < 1e-6
            );
    }

    [Fact]
    public void The_shortest_vector_meets_the_conditions_of_optimality()
    {
        var random = new RandomStream(1);
        double[] Draw() => [.. Enumerable.Range(0, 4).Select(_ => random.Normal())];
        for (var round = 0; round < 200; round++)
        {
            // Each half-space holds this point, so there is a solution.
            var inside = Draw();
            List<HalfSpace> halfSpaces =
            [
                .. Enumerable
                    .Range(0, 9)
                    .Select(_ => Draw())
                    .Select(normal => new HalfSpace(normal, -Vectors.Dot(normal, inside) - random.Uniform())),
            ];
            var solution = LeastDistance.Solve(4, halfSpaces)!;
            double[] residual = [.. solution.Point];
            foreach (var ((normal, offset), multiplier) in halfSpaces.Zip(solution.Multipliers))
            {
                var excess = Vectors.Dot(normal, solution.Point) + offset;
                Assert.True(excess < 1e-9 && multiplier > -1e-9 && Math.Abs(excess * multiplier) < 1e-9);
                Vectors.AddScaled(residual, multiplier, normal);
            }

            Assert.InRange(Vectors.Length(residual), 0, 1e-9);
        }
    }

    [Fact]
    public void Half_spaces_that_do_not_meet_have_no_shortest_vector() =>
        Assert.Null(LeastDistance.Solve(2, [new([1, 1], 1), new([-1, -1], 1)]));

    [Fact]
    public void Sqp_finds_the_corner_of_a_disc_and_a_bound()
    {
        static Tangent[] Functions(double[] x) =>
            [new(x[0] + x[1], [1, 1]), new((x[0] * x[0]) + (x[1] * x[1]) - 1, [2 * x[0], 2 * x[1]])];
        var solution = Sqp.Minimise(Functions, start: [2, 2], low: [-0.6, -2], high: [2, 2]);
        Assert.Equal([-0.6, -0.8], solution.Point, (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal(1 / 1.6, solution.Multipliers[1], tolerance: 1e-6);
    }

    [Fact]
    public void A_local_model_gives_a_quadratic_and_its_gradient_exactly()
    {
        static double Quadratic(double[] u) => 3 + u[0] - (2 * u[1]) + (5 * u[0] * u[1]) + (u[1] * u[1]);
        var archive = new Archive(new(new Recorded(Box(2, 0, 1), x => Quadratic(x)), new()));
        var random = new RandomStream(1);
        var points = Enumerable.Range(0, 14).Select(_ => archive.Space.Draw(random));
        List<Sample> samples =
        [
            .. points.Select(u => archive.SampleOf(new(u, new(0, Quadratic(u)), [Quadratic(u)], [], []))),
        ];
        var metric = new Metric([0, 1]);
        metric.Learn([
            [9, 2],
            [2, 1],
        ]);
        var model = new Neighbourhood(samples[0], samples, metric).FitAll([new(Bend: 0, 0, 0)], turn: 0)[0];
        var (rise, gradient) = model.RiseAt([0.25, 0.5]);
        Assert.Equal(Quadratic([0.25, 0.5]) - samples[0].Cost, rise, tolerance: 1e-7);
        Assert.Equal([3.5, 0.25], gradient, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_gaussian_process_learns_which_variable_matters()
    {
        var space = new UnitSpace(Box(3, 0, 1));
        var random = new RandomStream(1);
        List<Datum> data =
        [
            .. Enumerable.Range(0, 25).Select(_ => space.Draw(random)).Select(u => new Datum(u, Math.Sin(9 * u[1]), 1)),
        ];
        var parameters = new Hyperparameters(3, isNoisy: false);
        GaussianProcess Fit() => new(space, parameters, data, [Warp.Linear(0)]);
        for (var step = 0; step < 40; step++)
            parameters.Climb(Fit().LikelihoodSlopes(parameters.Count));

        Assert.InRange(parameters.Length(1), 0, Math.Min(parameters.Length(0), parameters.Length(2)) / 3);
        var model = Fit();
        var (mean, deviation) = model.Predict(
            GaussianProcess.Blocks([
                [0.9, 0.4, 0.1],
            ]),
            1
        )[0];
        Assert.Equal(model.Standardise(Math.Sin(3.6)), mean, tolerance: 0.05);
        Assert.InRange(deviation, 0, 0.1);
    }

    [Theory]
    [InlineData(new[] { 1.0, 2, 5, 1e4, 1e4 }, 3)]
    [InlineData(new[] { 1.0, 2, 5, 1e12 }, 3)]
    [InlineData(new[] { 1.0, 30, 900, 3e4, 1e6, 3e7 }, 6)]
    [InlineData(new[] { 0.4, 0.4 + 1e-12, 0.4 + 2e-12, 0.5, 20, 300 }, 6)]
    public void Only_costs_above_a_gulf_are_penalties(double[] costs, int real) =>
        Assert.Equal(real, costs.Count(cost => cost < Penalties.Level(costs)));
}
