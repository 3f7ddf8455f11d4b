using static Dunlin.Engine.Tests.TradeOffs;

namespace Dunlin.Engine.Tests;

/// <summary>The rules for several objectives, against values worked out by hand.</summary>
public class FrontRuleTests
{
    private static SearchBox Box => new(new(Bowls(), TestProblems.Iterations(10)));

    [Fact]
    public void A_full_front_drops_the_point_with_the_least_area_of_its_own()
    {
        // The inner points alone cover 1 x 5, 6 x 1 and 2 x 2.
        var front = new Front(4, Thinning.ByVolume);
        Assert.True(
            front.Enter([
                Costing(8, 2),
                Costing(0, 10),
                Costing(2, 4),
                Costing(10, 0),
                Costing(2, 4),
                Costing(3, 4),
                Costing(1, 5),
            ])
        );
        Assert.Equal([0, 1, 2, 10], front.Members.Select(member => member.Costs[0]));
        Assert.False(front.Enter([Costing(8, 2), Costing(1, 5)]));
    }

    [Fact]
    public void With_three_objectives_the_nearly_dominated_point_goes_and_the_ends_stay()
    {
        var front = new Front(4, Thinning.ByVolume);
        front.Enter([Costing(0, 9, 9), Costing(9, 0, 9), Costing(9, 9, 0), Costing(4, 4, 4), Costing(3.9, 8, 8)]);
        Assert.Equal([0, 4, 9, 9], front.Members.Select(member => member.Costs[0]));
    }

    [Fact]
    public void Crowding_adds_the_scaled_gaps_between_neighbours() =>
        Assert.Equal(
            [double.PositiveInfinity, 0.5 + 0.75, 0.75 + 0.5, double.PositiveInfinity],
            Thinning.Crowding([Costing(0, 80), Costing(1, 40), Costing(2, 20), Costing(4, 0)])
        );

    [Fact]
    public void Nsga2_keeps_whole_fronts_and_then_the_least_crowded()
    {
        var strategy = StrategyStep.Begun(
            new Nsga2(Box, 4, new()),
            Costing(9, 9),
            Costing(1, 8),
            Costing(2, 7),
            Costing(0, 0)
        );
        strategy.Tell([Costing(3, 6), Costing(8, 1), Costing(-1, -1) with { Score = new(1, -1) }]);
        Assert.Equal([0, 1, 8, 3], strategy.Population.Select(member => member.Costs[0]));
    }

    [Fact]
    public void A_sigma_leader_lies_in_the_direction_of_its_particle()
    {
        Assert.Equal([-3.0 / 9, -3.0 / 9, 0], Mopso.Sigma([1, 2, 2]));
        var swarm = StrategyStep.Begun(
            new Mopso(Box, 5, followsSigma: true),
            Costing(0, 100),
            Costing(0.4, 40),
            Costing(1, 0),
            Costing(2, 190),
            Costing(3, 10)
        );
        Assert.Equal([0, 0.4, 1, 0.4, 1], swarm.Leaders().Select(leader => leader[0]));
    }

    [Fact]
    public void Constriction_is_that_of_smpso() =>
        Assert.Equal((1, -0.5), (Mopso.Constriction(4), Mopso.Constriction(4.5)));

    [Fact]
    public void Each_vepso_swarm_follows_the_best_of_the_other()
    {
        var swarm = StrategyStep.Begun(new Vepso(Box, 4), Costing(5, 0), Costing(0, 7), Costing(3, 9), Costing(8, 2));
        Assert.Equal([8, 3, 8, 3], swarm.Leaders().Select(leader => leader[0]));
    }

    [
        Theory,
        InlineData("fixed", 70, 0.3),
        InlineData("bang-bang", 50, 1),
        InlineData("bang-bang", 51, 0),
        InlineData("bang-bang", 100, 1)
    ]
    [InlineData("dynamic", 0, 0), InlineData("dynamic", 75, 1), InlineData("dynamic", 110, 0.5877852523)]
    public void Weights_follow_their_course(string course, int iteration, double first)
    {
        var swarm = new WeightedSwarm(Box, 2, course, 0.3, 100);
        Assert.Equal(first, swarm.Weight(0, iteration), 9);
        Assert.Equal(1 - first, swarm.Weight(1, iteration), 9);
    }

    [Fact]
    public void Neighbours_are_near_in_the_first_objective_and_lead_by_the_second()
    {
        var swarm = StrategyStep.Begun(
            new NeighbourhoodSwarm(Box, 4, neighbours: 1),
            Costing(0, 9),
            Costing(1, 5),
            Costing(7, 0),
            Costing(9, 3)
        );
        Assert.Equal([1, 1, 7, 7], swarm.Leaders().Select(leader => leader[0]));
    }

    [Theory, InlineData(2), InlineData(3), InlineData(4), InlineData(5), InlineData(6)]
    public void The_hypervolume_of_whole_numbers_is_the_count_of_dominated_cells(int objectives)
    {
        var random = new RandomStream(7);
        double[][] points =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(_ => Enumerable.Range(0, objectives).Select(_ => (double)random.Below(5)).ToArray()),
        ];
        var cells = Enumerable
            .Range(0, 1 << (2 * objectives))
            .Count(cell =>
                points.Any(point => point.Index().All(side => side.Item <= ((cell >> (2 * side.Index)) & 3)))
            );
        var volume = Hypervolume.Of(
            points,
            [.. Enumerable.Repeat(4.0, objectives)],
            [.. Enumerable.Repeat(new Objective(), objectives)]
        );
        Assert.Equal(cells, volume, tolerance: cells * (objectives <= Hypervolume.MostExact ? 1e-12 : 0.03));
    }

    [Fact]
    public void The_hypervolume_respects_goals_and_ignores_what_is_beyond_the_reference() =>
        Assert.Equal(
            3 + 2,
            Hypervolume.Of(
                [
                    [1, 1],
                    [2, 2],
                    [5, 9],
                ],
                [4, 0],
                [new(), new(Goal: Goal.Maximize)]
            ),
            12
        );
}
