using static Dunlin.Engine.Tests.SwarmStep;
using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>One step of each swarm, worked out from the paper's equations.</summary>
public class LingSwarmTests
{
    private const double Constriction = 0.7298437881283576,
        SpeedLimit = 2,
        Progress = 0.3,
        Inertia = 1.2 - (1.1 * Progress);

    [Fact]
    public void Spso_is_constriction_with_falling_inertia()
    {
        var step = Take("spso");
        for (var particle = 0; particle < 50; particle++)
        {
            var (x, v) = Fly(step, particle, step.DrawsOf(particle));
            step.AssertParticle(particle, x, v);
        }
    }

    [Fact]
    public void Pso_cfa_has_no_inertia_weight_and_stops_at_a_wall()
    {
        var step = new SwarmStep(Algorithm.Named("pso-cfa"), warmUp: 0);
        step.Swarm.Positions[0, 0] = step.X[0][0] = 4.9;
        step.Swarm.Velocities[0, 0] = step.V[0][0] = 100;
        step.Iterate(Progress);
        for (var particle = 0; particle < 40; particle++)
        {
            var (x, v) = Fly(step, particle, step.DrawsOf(particle), inertia: 1);
            step.AssertParticle(particle, x, [.. v.Select((speed, j) => Math.Abs(x[j]) == High ? 0 : speed)]);
        }

        Assert.Equal((High, 0), (step.Swarm.Positions[0, 0], step.Swarm.Velocities[0, 0]));
    }

    [Fact]
    public void Hpsom_moves_one_coordinate_by_up_to_a_twentieth_of_the_range() =>
        AssertMutation(Take("hpsom"), (x, draw) => x + (((draw * 0.1) - 0.05) * (High - Low)));

    [Fact]
    public void Hpsowm_moves_one_coordinate_by_a_dilated_morlet_wavelet() => AssertMutation(Take("hpsowm"), (x, draw) =>
        {
            var dilation = Math.Pow(10_000, 1 - Math.Pow(1 - Progress, 0.5));
            var z = (draw * 5) - 2.5;
            var sigma = Math.Exp(-z * z / 2) * Math.Cos(5 * z) / Math.Sqrt(dilation);
            return x + (sigma * (sigma > 0 ? High - x : x - Low));
        });

    [Fact]
    public void Hgpso_adds_a_capped_step_down_a_probed_slope()
    {
        var step = Take("hgpso");
        Assert.Equal(100, step.Evaluated.Count);
        for (var particle = 0; particle < 50; particle++)
        {
            var (draws, from) = (step.DrawsOf(particle), step.X[particle]);
            double[] d =
            [
                .. from.Select(x =>
                    (draws.Uniform() < 0.5 ? -1.0 : 1) is var sign && Math.Abs(x + (1e-6 * sign)) > High ? -sign : sign
                ),
            ];
            double[] probe = [.. from.Select((x, j) => x + (1e-6 * d[j]))];
            var slope = (Bowl(probe) - Bowl(from)) / 1e-6;
            var (x, v) = Fly(step, particle, draws, extra: j => -Math.Clamp(0.001 * slope * d[j], -0.02, 0.02));
            Assert.Equal(probe, step.Evaluated[particle]);
            step.AssertParticle(particle, x, v);
        }
    }

    [Fact]
    public void Hgapso_flies_the_better_half_and_breeds_the_rest_from_it()
    {
        var step = new SwarmStep(
            Algorithm.Named("hgapso").With("bound-rule", "clamp").With("mutation", "none"),
            dimension: 6
        );
        step.Iterate(Progress);
        int[] order = [.. Enumerable.Range(0, 50).OrderBy(particle => Bowl(step.X[particle]))];
        var elites = order[..25].Select(step.Swarm.Positions.Row).ToList();
        foreach (var particle in order[..25])
        {
            var (x, v) = Fly(step, particle, step.DrawsOf(particle));
            step.AssertParticle(particle, x, v);
        }

        // Each pair of children is two elites with one stretch of coordinates swapped.
        var crosses = (
            from mother in elites
            from father in elites
            from start in Enumerable.Range(0, 7)
            from length in Enumerable.Range(0, 7 - start)
            select (First: Cross(mother, father, start, length), Second: Cross(father, mother, start, length))
        ).ToList();
        foreach (var pair in order[25..49].Chunk(2).Select(pair => pair.Select(step.Swarm.Positions.Row).ToArray()))
            Assert.Contains(crosses, cross =>
                cross.First.SequenceEqual(pair[0]) && cross.Second.SequenceEqual(pair[1])
            );
        Assert.Contains(order[25..], child => !elites.Any(step.Swarm.Positions.Row(child).SequenceEqual));
        Assert.All(order[25..], child => Assert.Equal(step.V[child], step.Swarm.Velocities.Row(child)));
        Assert.Equal(50, step.Evaluated.Count);
    }

    [Fact]
    public void A_share_of_coordinates_mutates_distinct_ones()
    {
        var step = new SwarmStep(
            Algorithm
                .Named("hpsom")
                .With("mutation-probability", 1)
                .With("mutation-share", 0.3)
                .With("bound-rule", "none"),
            dimension: 20
        );
        step.Iterate(Progress);
        for (var particle = 0; particle < 50; particle++)
        {
            var (x, v) = (step.Swarm.Positions.Row(particle), step.Swarm.Velocities.Row(particle));
            Assert.Equal(6, Enumerable.Range(0, 20).Count(j => x[j] != step.X[particle][j] + v[j]));
        }
    }

    [Theory]
    [InlineData("clamp", 5, 2)]
    [InlineData("stop", 5, 0)]
    [InlineData("reflect", 3.5, -2)]
    [InlineData("rebound", 5, -1)]
    [InlineData("none", 6.5, 2)]
    public void A_bound_rule_deals_with_a_move_from_four_and_a_half_by_two(
        string rule,
        double position,
        double velocity
    )
    {
        var step = new SwarmStep(Algorithm.Named("pso-cfa").With("bound-rule", rule), dimension: 1);
        (step.Swarm.Positions[0, 0], step.Swarm.Velocities[0, 0]) = (4.5, 1000);
        step.Iterate(Progress);
        step.AssertParticle(0, [position], [velocity]);
    }

    private static double[] Cross(double[] parent, double[] other, int start, int length) =>
        [.. parent[..start], .. other[start..(start + length)], .. parent[(start + length)..]];

    private static SwarmStep Take(string name)
    {
        var step = new SwarmStep(Algorithm.Named(name).With("bound-rule", "clamp").With("mutation-probability", 0.2));
        step.Iterate(Progress);
        return step;
    }

    private static (double[] X, double[] V) Fly(
        SwarmStep step,
        int particle,
        Draws draws,
        double inertia = Inertia,
        Func<int, double>? extra = null
    )
    {
        double[] x = [.. step.X[particle]],
            v = [.. step.V[particle]];
        for (var j = 0; j < x.Length; j++)
        {
            var (r1, r2) = draws.Pair();
            v[j] =
                Constriction
                * ((inertia * v[j]) + (2.05 * r1 * (step.P[particle][j] - x[j])) + (2.05 * r2 * (step.G[j] - x[j])));
            v[j] = Math.Clamp(v[j] + (extra?.Invoke(j) ?? 0), -SpeedLimit, SpeedLimit);
            x[j] = Math.Clamp(x[j] + v[j], Low, High);
        }

        return (x, v);
    }

    private static void AssertMutation(SwarmStep step, Func<double, double, double> mutate)
    {
        var mutated = 0;
        for (var particle = 0; particle < 50; particle++)
        {
            var draws = step.DrawsOf(particle);
            var (x, v) = Fly(step, particle, draws);
            if (draws.Uniform() < 0.2)
            {
                var j = (int)(draws.Uniform() * 3);
                x[j] = Math.Clamp(mutate(x[j], draws.Uniform()), Low, High);
                mutated++;
            }

            step.AssertParticle(particle, x, v);
        }

        Assert.InRange(mutated, 1, 25);
    }
}
