using static Dunlin.Engine.Tests.StrategyStep;

namespace Dunlin.Engine.Tests;

/// <summary>A step of each baseline by hand, in one variable on [-5, 5] with the optimum at 1.</summary>
public class BaselineTests
{
    private readonly StrategyStep _step = new(dimension: 1);

    private RandomStream Twin => _step.Twin;

    [Fact]
    public void Random_search_is_uniform_in_the_box() =>
        Assert.Equal(
            [-5 + (10 * Twin.Uniform()), -5 + (10 * Twin.Uniform())],
            Begun(new RandomSearch(_step.Box, 2), At(0), At(1)).Ask(0).Select(x => x[0])
        );

    [Fact]
    public void Crossover_and_mutation_follow_their_polynomial_laws()
    {
        // With an index of 1 the exponent is a half: sqrt(2 * 0.125) = 0.5, and sqrt(0.5 / (1 - 0.875)) = 2.
        var operators = new GeneticOperators(CrossoverIndex: 1, MutationIndex: 1);
        Assert.Equal((2, 4), operators.Cross(1, 5, draw: 0.125, swap: false));
        Assert.Equal((7, -1), operators.Cross(1, 5, draw: 0.875, swap: true));
        Assert.Equal((-0.5, 0.5), (operators.Step(0.125), operators.Step(0.875)));
    }

    [Fact]
    public void The_genetic_algorithm_keeps_the_best_of_parents_and_children()
    {
        var strategy = Begun(new GeneticAlgorithm(_step.Box, 2, new()), At(4), At(0));
        strategy.Tell([At(-3), At(1.5)]);
        Assert.Equal([1.5, 0], strategy.Population.Select(candidate => candidate.Position[0]));
    }

    [Fact]
    public void An_ant_draws_round_the_best_by_its_mean_distance_from_the_others()
    {
        var ant = Begun(new AntColony(_step.Box, 3, ants: 1, locality: 1e-6, spread: 0.85), At(4), At(1), At(0)).Ask(0)[
            0
        ][0];
        Twin.Uniform();
        Assert.Equal(1 + (0.85 * (3 + 1) / 2 * Twin.Normal()), ant, 1e-12);
    }

    [Fact]
    public void A_bee_moves_along_the_line_to_another_source_and_an_exhausted_one_scouts()
    {
        var colony = Begun(new BeeColony(_step.Box, 2, patience: 0.1), At(2), At(-1));
        var first = colony.Ask(0)[0][0];

        // Two onlookers choose, and then the first bee its partner and its coordinate.
        for (var draw = 0; draw < 4; draw++)
            Twin.Uniform();
        Assert.Equal(2 + (Twin.Uniform(-1, 1) * 3), first, 1e-12);
        colony.Tell([At(5), At(5), At(5), At(5)]);
        colony.Ask(0);
        colony.Tell([At(5), At(5), At(5), At(5)]);
        Assert.Single(colony.Population, source => source.Position[0] == 5);
    }

    [Fact]
    public void A_bat_walks_round_the_best_by_the_mean_loudness_which_fades_with_each_gain()
    {
        var bats = Begun(new Bats(_step.Box, 1, frequency: 2, fading: 0.9, pulseRate: 0, walk: 0.05), At(3));
        foreach (var (best, loudness) in new[] { (3.0, 1), (2.0, 0.9) })
        {
            Twin.Uniform();
            Twin.Uniform();
            Assert.Equal(best + (Twin.Uniform(-1, 1) * 0.5 * loudness), bats.Ask(0)[0][0], 1e-12);
            bats.Tell([At(2)]);
            Twin.Uniform();
        }
    }

    [Fact]
    public void Annealing_takes_a_worse_point_by_the_metropolis_rule()
    {
        var heat = new Score(0.5, 4);
        Assert.Equal(1, Annealing.Chance(new(0, 3), new(0, 2), heat));
        Assert.Equal(Math.Exp(-0.5), Annealing.Chance(new(0, 3), new(0, 5), heat), 1e-15);
        Assert.Equal(Math.Exp(-2), Annealing.Chance(new(0, 3), new(1, -9), heat), 1e-15);
        Assert.Equal(0, Annealing.Chance(new(0, 3), Score.Failure, heat));
    }

    [Theory]
    [InlineData("ga")]
    [InlineData("aco")]
    [InlineData("bee-colony")]
    [InlineData("bat")]
    [InlineData("annealing")]
    public void Each_beats_random_search_a_hundredfold(string name)
    {
        static double Best(string name) =>
            new Search(TestProblems.BowlIn(8), Algorithm.Named(name), TestProblems.Evaluations(20_000))
                .Run()
                .Best!.Value;
        Assert.InRange(Best(name), 0, Best("random") / 100);
    }
}
