using static Dunlin.Engine.Tests.SwarmStep;
using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>One step of each swarm with a velocity rule of its own, worked out from its equations at 0.3 of the run.</summary>
public class VelocityRuleTests
{
    [Fact]
    public void Fips_shares_the_pull_among_the_neighbours()
    {
        var step = Take(Unbounded("fips"));
        for (var particle = 0; particle < 40; particle++)
        {
            var (draws, v) = (
                new RandomStream(BitConverter.DoubleToUInt64Bits(step.DrawsOf(particle).Uniform())),
                step.V[particle]
            );
            foreach (var offset in new[] { 1, 39, 6, 34 })
                v =
                [
                    .. v.Select(
                        (speed, j) =>
                            speed
                            + (4.1 / 4 * draws.Uniform() * (step.P[(particle + offset) % 40][j] - step.X[particle][j]))
                    ),
                ];
            AssertFlight(step, particle, [.. v.Select(speed => 0.7298437881283576 * speed)], 2);
        }
    }

    [Fact]
    public void Clpso_pulls_each_coordinate_to_its_exemplar()
    {
        var step = Take(Unbounded("clpso"), variables: Box(100));
        int[][] exemplars =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(particle => step.Part<ComprehensiveVelocity>().Exemplars(particle).ToArray()),
        ];
        for (var particle = 0; particle < 40; particle++)
        {
            var draws = step.DrawsOf(particle);
            AssertFlight(
                step,
                particle,
                [
                    .. step.X[particle]
                        .Select(
                            (x, j) =>
                                (0.75 * step.V[particle][j])
                                + (1.49445 * draws.Uniform() * (step.P[exemplars[particle][j]][j] - x))
                        ),
                ],
                2
            );
        }

        Assert.InRange(exemplars[0].Count(other => other != 0), 1, 15);
        Assert.InRange(exemplars[39].Count(other => other != 39), 30, 70);
    }

    [Fact]
    public void Clpso_picks_new_exemplars_after_seven_stalls()
    {
        // With neither inertia nor pull, nothing ever improves.
        var step = new SwarmStep(
            Algorithm.Named("clpso").With("inertia", 0).With("cognitive", 0),
            dimension: 30,
            warmUp: 1
        );
        bool Refreshes(int iteration)
        {
            var before = step.Part<ComprehensiveVelocity>().Exemplars(39).ToArray();
            step.Iterate(0.5);
            return !step.Part<ComprehensiveVelocity>().Exemplars(39).SequenceEqual(before);
        }

        Assert.Equal([7, 14], Enumerable.Range(1, 15).Where(Refreshes).ToList());
    }

    [Fact]
    public void Spso_2011_draws_in_a_sphere_round_the_centre_of_gravity()
    {
        var (step, c) = (Take(Unbounded("spso-2011").With("topology", "global")), 0.5 + Math.Log(2));
        for (var particle = 0; particle < 40; particle++)
        {
            var (draws, p) = (step.DrawsOf(particle), step.P[particle]);
            double[] toCentre =
            [
                .. step.X[particle]
                    .Select((x, j) => p == step.G ? c * (p[j] - x) / 2 : c * (p[j] + step.G[j] - (2 * x)) / 3),
            ];
            double[] direction = [draws.Normal(), draws.Normal(), draws.Normal()];
            var scale = draws.Uniform() * Math.Sqrt(toCentre.Sum(d => d * d) / direction.Sum(d => d * d));
            AssertFlight(
                step,
                particle,
                [.. toCentre.Select((d, j) => (step.V[particle][j] / (2 * Math.Log(2))) + d + (scale * direction[j]))],
                10
            );
        }
    }

    [Fact]
    public void The_adaptive_swarm_switches_on_the_leader_and_outside_the_box()
    {
        var (step, isWide, switchedBack) = (new SwarmStep(Unbounded("adaptive-pso"), warmUp: 0), new bool[40], 0);
        static bool IsOutside(double[] x) => x.Any(value => Math.Abs(value) > High);
        for (var iteration = 0; iteration < 30; iteration++)
        {
            step.Remember();
            step.Iterate(0.3);
            for (var particle = 0; particle < 40; particle++)
            {
                var (draws, x, p, g, v) = (
                    step.DrawsOf(particle),
                    step.X[particle],
                    step.P[particle],
                    step.G,
                    new double[3]
                );
                var isOnLeader = x.SequenceEqual(g);
                switchedBack += isWide[particle] && IsOutside(x) ? 1 : 0;
                isWide[particle] = isOnLeader || (isWide[particle] && !IsOutside(x));
                var (c1, c2) = isWide[particle] ? (0, 2 / 0.45) : (1.5, 2.5);
                for (var j = 0; j < 3; j++)
                {
                    x[j] += draws.Normal() * (isOnLeader ? 0.1 : 0);
                    v[j] =
                        g[j]
                        - x[j]
                        - (((c1 * (p[j] - x[j])) + (c2 * (g[j] - x[j]))) / 2)
                        + (c1 * draws.Uniform() * (p[j] - x[j]))
                        + (c2 * draws.Uniform() * (g[j] - x[j]));
                }

                AssertFlight(step, particle, v, double.MaxValue);
            }

            Assert.Equal(
                Enumerable.Range(0, 40).Select(step.Swarm.Positions.Row).Where(x => !IsOutside(x)),
                step.Evaluated
            );
        }

        Assert.NotEqual(0, switchedBack);
    }

    [Fact]
    public void A_lone_stray_is_never_evaluated_outside_the_box()
    {
        var problem = BowlIn(30);
        Assert.Equal(
            200,
            new Search(problem, Unbounded("adaptive-pso").With("particles", 1), Evaluations(200)).Run().Evaluations
        );
        Assert.All(problem.Points.SelectMany(point => point), x => Assert.InRange(x, Low, High));
    }

    [Fact]
    public void Epso_nearly_always_keeps_the_better_of_two_replicas_with_its_weights()
    {
        var (step, better) = (new SwarmStep(Unbounded("epso")), 0);
        double[][] weights = [.. Enumerable.Range(0, 40).Select(step.Part<EvolutionaryVelocity>().Weights)];
        step.Iterate(0.3);
        for (var particle = 0; particle < 40; particle++)
        {
            var (draws, x, old) = (step.DrawsOf(particle), step.X[particle], weights[particle]);
            (double[] W, double[] X, double[] V) Replica()
            {
                double[] w =
                [
                    .. old[..3]
                        .Select((weight, index) => Math.Clamp(weight + (0.2 * draws.Normal()), 0, index == 0 ? 1 : 2)),
                    old[3] * Math.Exp(0.2 * draws.Normal()),
                ];
                double[] v =
                [
                    .. step.V[particle]
                        .Select(
                            (speed, j) =>
                                Math.Clamp(
                                    (w[0] * speed)
                                        + (w[1] * (step.P[particle][j] - x[j]))
                                        + (w[2] * (step.G[j] + (w[3] * 10 * draws.Normal()) - x[j])),
                                    -2,
                                    2
                                )
                        ),
                ];
                return (w, [.. x.Zip(v, (from, by) => from + by)], v);
            }

            var replicas = new[] { Replica(), Replica() };
            var survivor = replicas.MinBy(replica =>
                Math.Abs(replica.W[3] - step.Part<EvolutionaryVelocity>().Weights(particle)[3])
            );
            Assert.Equal(survivor.W, step.Part<EvolutionaryVelocity>().Weights(particle), Near);
            step.AssertParticle(particle, survivor.X, survivor.V);
            Assert.Equal(
                [.. replicas[0].X, .. replicas[1].X],
                step.Evaluated[particle].Concat(step.Evaluated[40 + particle]),
                Near
            );
            better += Bowl(survivor.X) == replicas.Min(replica => Bowl(replica.X)) ? 1 : 0;
        }

        Assert.InRange(better, 32, 40);
    }

    [Theory]
    [
        InlineData("epso", "update", "pipelined", "remove one of the two"),
        InlineData("epso", "surrogate", "screening", "remove one of the two")
    ]
    [
        InlineData("epso", "selection", "breed", "remove one of the two"),
        InlineData("selection-pso", "update", "pipelined", "remove one of the two")
    ]
    [
        InlineData("adaptive-pso", "update", "pipelined", "use 'bound-rule: stop'"),
        InlineData("binary-pso", "topology", "ring", "'type: binary'")
    ]
    public void What_cannot_work_is_refused_with_a_cure(string name, string setting, string value, string cure) =>
        Assert.Contains(
            cure,
            Assert
                .Throws<ArgumentException>(() =>
                    new Search(BowlIn(2), Unbounded(name).With(setting, value), Evaluations(9))
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Every_swarm_runs_on_every_topology_with_very_few_particles()
    {
        foreach (
            var (swarm, topology, particles) in from swarm in SwarmPresets.All.DistinctBy(swarm =>
                swarm.Choice("velocity")
            )
            from topology in "global ring von-neumann random".Split(' ')
            from particles in Enumerable.Range(1, 3)
            select (swarm, topology, particles)
        )
        {
            var result = new Search(
                BowlIn(2),
                swarm.With("topology", topology).With("particles", particles),
                Evaluations(40)
            ).Run();
            Assert.Equal((40, 0), (result.Evaluations, result.Failed));
        }
    }
}
