using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class IslandsTests
{
    private static readonly Algorithm Three = Algorithm.Named("pso-cfa").With("particles", 10) with
    {
        Islands = new(3, 5),
    };

    [Fact]
    public void A_better_migrant_becomes_the_leader_but_not_the_islands_own_result()
    {
        Search[] islands =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(island => new Search(BowlIn(8), Three, Iterations(50) with { Island = island })),
        ];
        foreach (var island in islands)
        {
            while (!island.IsAtMeeting)
                island.Step();
            Assert.Equal(5, island.Iterations);
        }

        var (better, worse) = (islands.MinBy(island => island.BestScore)!, islands.MaxBy(island => island.BestScore)!);
        var own = worse.BestScore;
        Assert.NotEqual(better.Migrant(), worse.Migrant());
        worse.Meet(better.Migrant(), isOver: false);
        Assert.Equal(better.Migrant(), worse.Migrant());
        Assert.Equal((own, false), (worse.BestScore, worse.IsAtMeeting));
    }

    [Fact]
    public void Islands_share_an_exact_budget_and_give_the_best_of_all()
    {
        var problem = BowlIn(4);
        var result = Islands.Run(problem, Three, Evaluations(1001));
        Assert.Equal((1001, 1001), (problem.Points.Count, result.Evaluations));
        Assert.Equal(problem.Points.Min(Bowl), result.Best!.Value);
        Assert.Equal(result.Best.Value, result.History[^1].Value);
    }

    [Fact]
    public void One_island_at_the_target_ends_the_others_at_the_next_meeting()
    {
        var result = Islands.Run(
            BowlIn(2),
            Three,
            new()
            {
                Stop = new() { Target = 1e-30, Iterations = 1000 },
                Start =
                [
                    [1, 1.3],
                ],
            }
        );
        Assert.Equal((StopReason.Target, 10 + (2 * 60)), (result.Stopped, result.Evaluations));
    }
}
