using static Dunlin.Engine.Tests.StrategyStep;

namespace Dunlin.Engine.Tests;

public class EvolutionTests
{
    [Fact]
    public void The_mean_of_cma_es_moves_to_the_log_weighted_mean_of_the_better_half()
    {
        var gaussian = new Gaussian([0, 0], step: 1, size: 5);
        gaussian.Update([
            [1, 0],
            [0, 1],
            [0.5, 0.5],
            [-1, 0],
            [0, -1],
        ]);
        var first = Math.Log(3) / (Math.Log(3) + Math.Log(1.5));
        Assert.Equal(first, gaussian.Mean[0], 1e-15);
        Assert.Equal(1 - first, gaussian.Mean[1], 1e-15);

        // The step follows the length of its path, which after one generation is sqrt(c (2 - c) mass) times the shift's.
        var mass = 1 / ((first * first) + ((1 - first) * (1 - first)));
        var rate = (mass + 2) / (2 + mass + 5);
        var length = Math.Sqrt(rate * (2 - rate)) / (Math.Sqrt(2) * (1 - (1 / 8.0) + (1 / 84.0)));
        Assert.Equal(Math.Exp(rate / (1 + rate) * (length - 1)), gaussian.Step, 1e-14);
    }

    [Fact]
    public void A_cholesky_factor_solves_its_system_and_refuses_a_saddle()
    {
        Triangle matrix = new(2, 4),
            factor = new(2, 0);
        (matrix[1, 0], matrix[1, 1]) = (2, 10);
        Assert.True(factor.Factor(matrix));
        Assert.Equal([2, 4], factor.Times([1, 1]));
        Assert.Equal([1, -1], factor.Solve([2, -8]));
        matrix[1, 1] = 0.5;
        Assert.False(factor.Factor(matrix));
    }

    [Theory]
    [InlineData(0.4, 0.4)]
    [InlineData(-0.05, 0)]
    [InlineData(0, 0.0125)]
    [InlineData(1.05, 1)]
    [InlineData(-0.5, 0.4)]
    [InlineData(2.6, 0.4)]
    public void The_fold_maps_every_number_into_the_box_and_back(double free, double share)
    {
        Assert.Equal(share, Fold.In(free), 1e-15);
        Assert.Equal(free, Fold.Out(Fold.In(free), near: free + 0.01), 1e-7);
    }

    [Fact]
    public void A_child_of_l_shade_moves_to_one_of_the_best_and_along_a_difference()
    {
        var step = new StrategyStep(dimension: 1);
        double[] sorted = [1, 1.5, 0, 3];
        var child = Begun(new LShade(step.Box, 4, finalSize: 4), [.. sorted.Reverse().Select(x => At(x))]).Ask(0)[0][0];

        var (twin, scale) = (step.Twin, 0.0);
        twin.Below(6);
        while (scale <= 0)
            scale = Math.Min(1, 0.5 + (0.1 * Math.Tan(Math.PI * (twin.Uniform() - 0.5))));
        twin.Normal();
        var (plus, minus) = (1 + twin.Below(3), 0);
        while (minus == 0 || minus == plus)
            minus = twin.Below(4);
        Assert.Equal(1 + (scale * (sorted[twin.Below(2)] - 1 + sorted[plus] - sorted[minus])), child, 1e-12);
        Assert.Equal(((3 * 0.04) + 0.64) / (0.6 + 0.8), LShade.Lehmer([(0.2, 3), (0.8, 1)]), 1e-15);
    }

    [Fact]
    public void The_simplex_reflects_expands_contracts_and_shrinks()
    {
        var simplex = Begun(
            new NelderMead(new StrategyStep(dimension: 2).Box, step: 0.1, isWide: false),
            Costing(3, 0, 0)
        );
        Assert.Equal(
            [
                [1, 0],
                [0, 1],
            ],
            simplex.Ask(0)
        );
        simplex.Tell([Costing(1, 1, 0), Costing(2, 0, 1)]);
        foreach (
            var (expected, cost) in new (double[], double)[]
            {
                ([1, 1], 0),
                ([1.5, 1.5], -1),
                ([2.5, 0.5], 9),
                ([0.625, 0.875], 9),
            }
        )
        {
            Assert.Equal([expected], simplex.Ask(0));
            simplex.Tell([Costing(cost, expected)]);
        }

        Assert.Equal(
            [
                [1.25, 0.75],
                [0.75, 1.25],
            ],
            simplex.Ask(0)
        );
    }

    private static Candidate Costing(double cost, params double[] position) => new(position, new(0, cost));
}
