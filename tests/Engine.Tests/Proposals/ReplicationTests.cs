using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class ReplicationTests
{
    [Theory]
    [InlineData("auto", 30)]
    [InlineData("pso-cfa", 200)]
    public void The_reported_value_is_unbiased_and_its_standard_error_is_true(string name, int evaluations)
    {
        const int Trials = 150;
        var problem = new Simulated(Box(2), x => Bowl(x)) { Noise = 2 };
        var searches = Enumerable
            .Range(1, Trials)
            .Select(trial => new Search(
                problem,
                Algorithm.Named(name),
                Evaluations(evaluations) with
                {
                    Trial = trial,
                }
            ));
        var bests = searches.Select(search => search.Run().Best!).ToList();
        var errors = bests.ConvertAll(best => best.Value - Bowl([.. best.Point]));
        var variance = errors.Average(error => error * error);

        // The luckiest value would be off by more than the noise, which is 30 of these deviations of the mean.
        Assert.InRange(errors.Average() / Math.Sqrt(variance / Trials), -3.5, 3.5);
        Assert.InRange(
            bests.Average(best => best.StandardError!.Value * best.StandardError.Value) / variance,
            0.6,
            1.6
        );
    }

    [Fact]
    public void The_answer_is_nearer_to_the_best_than_the_noise_is_large()
    {
        var problem = new Simulated(Box(3), x => Bowl(x)) { Noise = 2 };
        var gaps = Enumerable.Range(1, 5).Select(trial => Bowl([.. problem.Solve(150, trial: trial).Best!.Point]));
        Assert.InRange(gaps.Order().ElementAt(2), 0, 0.5);
    }

    [Theory]
    [InlineData(-0.3, 0, 1)]
    [InlineData(3, 20, 20)]
    public void A_target_is_reached_in_truth_and_not_by_luck(double target, int least, int most)
    {
        var problem = new Simulated(Box(2), _ => 0) { Noise = 1 };
        var stop = new StopRule { Evaluations = 300, Target = target };
        var searches = Enumerable
            .Range(1, 20)
            .Select(trial => new Search(problem, Algorithm.Named("pso-cfa"), new() { Stop = stop, Trial = trial }));
        Assert.InRange(searches.Count(search => search.Run().Stopped == StopReason.Target), least, most);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0, false)]
    public void A_small_grid_is_not_exhausted_where_a_repeat_may_differ(double noise, bool isCached)
    {
        var problem = new Simulated([Variable.Integer("a", 0, 2), Variable.Binary("b")], x => Bowl(x))
        {
            Noise = noise,
            IsCached = isCached,
        };
        var result = problem.Solve(700, parallel: 3);
        Assert.Equal((StopReason.Evaluations, 700), (result.Stopped, problem.Points.Count));
    }

    [Fact]
    public void Repeats_end_at_round_budgets_and_take_a_falling_share()
    {
        Assert.All(new long[] { 20, 40, 50, 60, 80, 100, 200, 300, 500, 1000, 10_000 }, budget =>
            Assert.Equal(budget, Replication.SetFrom(budget).Last)
        );
        static double Share(int budget) =>
            Enumerable.Range(1, budget).Average(number => number >= Replication.SetFrom(number).First ? 1 : 0);
        Assert.InRange(Share(200), 0.1, 0.25);
        Assert.InRange(Share(10_000), 0.01, 0.06);
    }

    [Fact]
    public void Each_evaluation_has_its_own_positive_seed()
    {
        var seeds = Enumerable.Range(1, 100_000).Select(number => RandomStream.SeedOf(noiseKey: 5, number)).ToList();
        Assert.Equal(seeds.Count, seeds.Distinct().Count(seed => seed > 0));
    }
}
