using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class SurrogateTests
{
    private static readonly Algorithm Plain = Algorithm
        .Named("pso-cfa")
        .With("particles", 20)
        .With("constriction", 0.5)
        .With("bound-rule", "none");
    private static readonly Algorithm Screened = Plain.With("surrogate", "screening"),
        Inheriting = Plain.With("surrogate", "inheritance");

    [Fact]
    public void Screening_evaluates_the_best_of_each_particles_candidates()
    {
        var step = new SwarmStep(Screened.With("candidates", 5), warmUp: 0);
        double[] costs = [.. step.X.Select(Bowl).Order()];
        var model = new RadialModel(3, 1);
        model.Fit([
            .. step.X.Select(x => x.Append(Math.Log(2 + ((Bowl(x) - costs[0]) / (costs[10] - costs[0])))).ToArray()),
        ]);
        step.Iterate(0.5);
        for (var particle = 0; particle < 20; particle++)
        {
            var draws = step.DrawsOf(particle);
            (double[] X, double[] V) best = ([], []);
            for (var candidate = 0; candidate < 5; candidate++)
            {
                double Push(int j) => draws.Signed() * 0.4 * (step.X.Max(x => x[j]) - step.X.Min(x => x[j])) / 2;
                var (x, v) = Move(
                    step,
                    particle,
                    draws,
                    [.. step.V[particle].Select((old, j) => old + (candidate / 5.0 * (Push(j) - old)))]
                );
                for (var j = 0; candidate > 0 && j < 3; j++)
                    (x[j], v[j]) = draws.Uniform() < 0.6 ? (best.X[j], best.V[j]) : (x[j], v[j]);
                best = candidate == 0 || Predict(model, x) < Predict(model, best.X) ? (x, v) : best;
            }

            step.AssertParticle(particle, best.X, best.V);
        }

        Assert.Equal(Enumerable.Range(0, 20).Select(step.Swarm.Positions.Row), step.Evaluated);
    }

    [Fact]
    public void The_model_passes_through_its_points_and_holds_a_bowl_exactly()
    {
        var (points, model) = (new SwarmStep(Plain, warmUp: 0).X, new RadialModel(3, 1));
        model.Fit([.. points.Select(x => x.Append(Math.Sin(x[0] * x[1])).ToArray())]);
        Assert.All(points, x => Assert.Equal(Math.Sin(x[0] * x[1]), Predict(model, x), 1e-6));
        model.Fit([.. points.Append(points[0]).Select(x => x.Append(Bowl(x)).ToArray())]);
        Assert.Equal(Bowl([7, 0, -1]), Predict(model, [7, 0, -1]), 1e-5);
    }

    [Fact]
    public void An_heir_moves_and_takes_its_parents_values_weighted_by_nearness()
    {
        var step = new SwarmStep(Inheriting, warmUp: 0);
        step.Iterate(0.1);
        Assert.Equal(14, step.Evaluated.Count);
        for (var particle = 0; particle < 20; particle++)
        {
            var (x, v) = Move(step, particle, step.DrawsOf(particle), [.. step.V[particle]]);
            step.AssertParticle(particle, x, v);
            double Weight(double[] parent) => 1 / Math.Sqrt(parent.Zip(x, (a, b) => (a - b) * (a - b)).Sum());
            double[][] parents = [step.X[particle], step.P[particle], step.G];
            var isEvaluated = step.Evaluated.Any(step.Swarm.Positions.Row(particle).SequenceEqual);
            var expected = isEvaluated
                ? Bowl(x)
                : parents.Sum(parent => Weight(parent) * Bowl(parent)) / parents.Sum(Weight);
            Assert.Equal(expected, step.Swarm.Particles.Scores[particle].Cost, 1e-9);
        }
    }

    [Theory, InlineData(1), InlineData(20)]
    public void The_migrant_was_evaluated_and_the_run_ends_even_if_all_should_inherit(int particles)
    {
        // On a plateau, a mean can round to less than all of its terms.
        var problem = new Recorded(Box(3), point => Math.Max(Bowl(point), 7.3));
        var search = new Search(
            problem,
            Inheriting.With("inherited-share", 1).With("particles", particles),
            Evaluations(300)
        );
        for (var batch = 0; batch < 300 && !search.IsFinished; batch++)
        {
            search.Step();
            var migrant = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, double>(search.Migrant()).ToArray();
            Assert.Contains(migrant[2..], problem.Points);
            Assert.Equal(search.Result.Best!.Value, migrant[1]);
        }

        Assert.Equal(StopReason.Evaluations, search.Result.Stopped);
    }

    [Theory]
    [
        InlineData("synchronous", "huge"),
        InlineData("synchronous", "penalty"),
        InlineData("synchronous", "failure"),
        InlineData("synchronous", "constraint")
    ]
    [InlineData("pipelined", "penalty"), InlineData("pipelined", "constraint")]
    public void Screening_helps_on_awkward_problems(string update, string trouble)
    {
        Outcome Evaluate(double[] point) =>
            trouble switch
            {
                "huge" => new([Bowl(point) * 1e305], [-1]),
                "penalty" => new([point[0] < -1 ? double.MaxValue : Bowl(point)], [-1]),
                "failure" => point[0] < -1 ? Outcome.Failed("too far left") : new([Bowl(point)], [-1]),
                _ => new([Bowl(point) - 1], [point[0]]),
            };
        double Median(Algorithm algorithm) =>
            Enumerable
                .Range(1, 7)
                .Select(trial => new Search(
                    new Recorded(Box(5), Evaluate, Goal.Minimize, new Constraint("c")),
                    algorithm,
                    Evaluations(600) with
                    {
                        Trial = trial,
                    }
                ))
                .Select(search => search.Run().Best!.Value)
                .Order()
                .ElementAt(3);
        var plain = Algorithm.Named("pso-cfa").With("update", update);
        Assert.InRange(Median(plain.With("surrogate", "screening")), 0, Median(plain) / 3);
    }

    [Fact]
    public void What_screening_remembers_stops_growing()
    {
        long Saved(int evaluations)
        {
            var search = new Search(
                BowlIn(2),
                Screened.With("constriction", 1).With("candidates", 2),
                Evaluations(evaluations)
            );
            var history = search.Run().History.Count;
            return search.SavedBytes - (16 * history);
        }

        Assert.InRange(Saved(4000) - Saved(200), -16, 16);
    }

    [Fact]
    public void What_cannot_work_is_refused_with_a_cure()
    {
        static string Refusal(Algorithm algorithm, int dimension = 2) =>
            Assert.Throws<ArgumentException>(() => new Search(BowlIn(dimension), algorithm, Evaluations(9))).Message;
        Assert.Contains("there are 201; use", Refusal(Screened, 201), StringComparison.Ordinal);
        Assert.Contains(
            "cannot be pipelined; use",
            Refusal(Inheriting.With("update", "pipelined")),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "'selection' needs every particle's true value",
            Refusal(Inheriting.With("selection", "breed")),
            StringComparison.Ordinal
        );
    }

    private static double Predict(RadialModel model, double[] x)
    {
        var predicted = new[] { LaneMath.All(0) };
        model.Predict([.. x.Select(LaneMath.All)], predicted);
        return predicted[0][0];
    }

    private static (double[] X, double[] V) Move(SwarmStep step, int particle, SwarmStep.Draws draws, double[] v)
    {
        var x = step.X[particle].ToArray();
        for (var j = 0; j < x.Length; j++)
        {
            var (r1, r2) = draws.Pair();
            v[j] = Math.Clamp(
                0.5 * (v[j] + (2.05 * r1 * (step.P[particle][j] - x[j])) + (2.05 * r2 * (step.G[j] - x[j]))),
                -2,
                2
            );
            x[j] += v[j];
        }

        return (x, v);
    }
}
