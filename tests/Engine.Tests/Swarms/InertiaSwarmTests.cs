using static Dunlin.Engine.Tests.SwarmStep;
using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>One step of each swarm that adds to the rule of inertia, worked out from its equations at 0.3 of the run.</summary>
public class InertiaSwarmTests
{
    private const double Progress = 0.3,
        Constriction = 0.7298437881283576;

    [Theory]
    [InlineData("pso", 1, 2, 2, 2), InlineData("pso-tviw", 0.75, 2, 2, 5), InlineData("pso-tvac", 0.75, 1.9, 1.1, 5)]
    public void A_preset_flies_by_its_coefficients(string name, double w, double c1, double c2, double limit)
    {
        var step = Take(Unbounded(name));
        Assert.All(Particles, particle =>
            AssertFlight(step, particle, Pulled(step, particle, step.DrawsOf(particle), w, c1, c2), limit)
        );
    }

    [Fact]
    public void Random_inertia_is_drawn_for_each_particle()
    {
        var step = Take(Unbounded("pso-randiw"));
        foreach (var (particle, draws) in Particles.Select(particle => (particle, step.DrawsOf(particle))))
            AssertFlight(step, particle, Pulled(step, particle, draws, 0.5 + (draws.Uniform() / 2), 1.494, 1.494), 5);
    }

    [Theory]
    [InlineData("linear", 0.5), InlineData("quadratic", 0.35), InlineData("exponential", 0.4)]
    public void A_curve_runs_from_one_end_to_the_other(string curve, double halfway)
    {
        var (schedule, random) = (Schedule.Curved(0.8, 0.2, curve), default(LaneRandom));
        foreach (var (progress, value) in new[] { (0, 0.8), (0.5, halfway), (1, 0.2) })
            Assert.Equal(value, schedule.At(progress, ref random)[3], 1e-15);
    }

    [Theory, InlineData("hpso-tvac", 1.9, 1.1), InlineData("hpso-fac", 2, 2)]
    public void A_coordinate_that_has_stopped_is_restarted(string name, double c1, double c2)
    {
        var (step, restarted) = (Take(Unbounded(name), warmUp: 0), 0);
        foreach (var (particle, draws) in Particles.Select(particle => (particle, step.DrawsOf(particle))))
        {
            var pulled = Pulled(step, particle, draws, 0, c1, c2);
            restarted += pulled.Count(v => v == 0);
            AssertFlight(
                step,
                particle,
                [.. pulled.Select(v => draws.Signed() * 0.73 * 5 is var kick && Math.Abs(v) <= 1e-8 ? kick : v)],
                5
            );
        }

        // Only the leader feels no pull.
        Assert.Equal(3, restarted);
    }

    [Theory, InlineData(1.0), InlineData(0.2)]
    public void One_component_is_kicked_after_each_stall(double until)
    {
        var step = new SwarmStep(
            Unbounded("mpso-fac")
                .With("mutation-probability", 1)
                .With("mutate-until", until)
                .With("speed-limit", 10)
                .With("inertia", 0)
        );
        List<bool> stalls = [];
        for (var iteration = 0; iteration < 20; iteration++)
        {
            step.Swarm.Positions.Cells.Fill(iteration % 5);
            step.Remember();
            stalls.Add(!step.Swarm.HasGained);
            step.Iterate(Progress);
            var kicked = 0;
            foreach (var (particle, draws) in Particles.Select(particle => (particle, step.DrawsOf(particle))))
            {
                var pulled = Pulled(step, particle, draws, 0, 2, 2);
                var kick = draws.Signed() * 0.73 * 100;
                foreach (
                    var (v, actual) in pulled
                        .Zip(step.Swarm.Velocities.Row(particle))
                        .Where(pair => Math.Abs(pair.First - pair.Second) > 1e-9)
                )
                {
                    Assert.Equal(Math.Clamp(v + kick, -100, 100), actual, 1e-9);
                    kicked++;
                }
            }

            Assert.Equal(stalls[^1] && until > Progress ? 1 : 0, kicked);
        }

        Assert.Equal([false, true], stalls.Distinct().Order());
    }

    [Theory]
    [
        InlineData("ring", 2, new[] { 39, 1 }),
        InlineData("ring", 4, new[] { 38, 39, 1, 2 }),
        InlineData("von-neumann", 2, new[] { 34, 39, 1, 6 })
    ]
    public void A_particle_follows_the_best_of_its_neighbourhood(string topology, int neighbours, int[] offsets)
    {
        var step = Take(Unbounded("lbest-pso").With("topology", topology).With("neighbours", neighbours));
        foreach (var particle in Particles)
        {
            var guide = offsets.Append(0).Select(offset => step.P[(particle + offset) % 40]).MinBy(Bowl);
            AssertFlight(
                step,
                particle,
                Pulled(
                    step,
                    particle,
                    step.DrawsOf(particle),
                    Constriction,
                    2.05 * Constriction,
                    2.05 * Constriction,
                    guide
                ),
                2
            );
        }
    }

    [Fact]
    public void Random_links_are_drawn_afresh_after_a_stall_and_only_then()
    {
        var step = new SwarmStep(Algorithm.Named("spso-2011"));
        var topology = step.Part<Topology>();
        List<(int From, int To)> Links() =>
            [
                .. from to in Particles
                from index in Enumerable.Range(0, topology.Size(to))
                select (topology.Neighbour(to, index), to),
            ];
        HashSet<bool> seen = [];
        for (var iteration = 0; iteration < 30; iteration++)
        {
            var (before, hasGained) = (Links(), step.Swarm.HasGained);
            step.Iterate(Progress);
            seen.Add(hasGained);
            Assert.Equal(hasGained, before.SequenceEqual(Links()));
            Assert.Equal(3, before.CountBy(link => link.From).Max(informed => informed.Value));
            Assert.Equal(before.Distinct().Where(link => link.From != link.To), before);
        }

        Assert.Equal(2, seen.Count);
    }

    [Fact]
    public void The_worse_half_flies_on_from_the_better_half_with_its_own_bests()
    {
        var step = Take(Unbounded("selection-pso"));
        int[] order = [.. Particles.OrderBy(particle => Bowl(step.X[particle]))];
        foreach (var (good, poor) in order[..20].Zip(Enumerable.Reverse(order)))
            (step.X[poor], step.V[poor]) = (step.X[good], step.V[good]);
        Assert.All(Particles, particle =>
            AssertFlight(step, particle, Pulled(step, particle, step.DrawsOf(particle), 0.75, 2, 2), 2)
        );
    }

    [Fact]
    public void A_bit_is_set_by_the_logistic_of_its_velocity()
    {
        var step = Take(
            Algorithm.Named("binary-pso"),
            warmUp: 0,
            [Variable.Binary("a"), Variable.Binary("b"), Variable.Binary("c")]
        );
        foreach (var (particle, draws) in Particles.Select(particle => (particle, step.DrawsOf(particle))))
        {
            Assert.All(step.X[particle], bit => Assert.True(bit is 0 or 1));
            double[] v = [.. Pulled(step, particle, draws, 1, 2, 2).Select(speed => Math.Clamp(speed, -4, 4))];
            step.AssertParticle(
                particle,
                [.. v.Select(speed => draws.Uniform() < 1 / (1 + Math.Exp(-speed)) ? 1.0 : 0)],
                v
            );
        }
    }

    [Fact]
    public void Snapping_keeps_a_discrete_variable_and_its_velocity_on_the_grid()
    {
        // The speed limit of the stepped variable would be 0.3, and is raised to its step.
        var step = Take(
            Unbounded("pso").With("discrete", "snap"),
            variables:
            [
                Variable.Continuous("a", Low, High),
                Variable.Integer("b", -4, 5),
                Variable.Stepped("c", 1, 2, 0.5),
            ]
        );
        foreach (var particle in Particles)
        {
            var x = step.X[particle];
            double[] v =
            [
                .. Pulled(step, particle, step.DrawsOf(particle), 1, 2, 2)
                    .Zip([2, 2, 0.5], (speed, limit) => Math.Clamp(speed, -limit, limit)),
            ];
            (v[1], v[2]) = (Math.Round(v[1]), Math.Round(v[2] * 2) / 2);
            step.AssertParticle(
                particle,
                [x[0] + v[0], Math.Clamp(x[1] + v[1], -4, 5), Math.Clamp(x[2] + v[2], 1, 2)],
                v
            );
        }
    }

    private static IEnumerable<int> Particles => Enumerable.Range(0, 40);

    private static double[] Pulled(
        SwarmStep step,
        int particle,
        Draws draws,
        double w,
        double c1,
        double c2,
        double[]? guide = null
    ) =>
        [
            .. step.X[particle]
                .Select(
                    (x, j) =>
                    {
                        var (r1, r2) = draws.Pair();
                        return (w * step.V[particle][j])
                            + (c1 * r1 * (step.P[particle][j] - x))
                            + (c2 * r2 * ((guide ?? step.G)[j] - x));
                    }
                ),
        ];
}
