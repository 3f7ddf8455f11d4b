using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class SearchTests
{
    private static readonly Algorithm Swarm = Algorithm.Named("pso-cfa").With("particles", 10);

    [Theory]
    [InlineData(0, 10)]
    [InlineData(25, 260)]
    public void Iterations_are_moves_after_the_first_evaluation(int iterations, int evaluations)
    {
        var result = new Search(BowlIn(3), Swarm, Iterations(iterations)).Run();
        Assert.Equal(
            (iterations, evaluations, StopReason.Iterations),
            (result.Iterations, result.Evaluations, result.Stopped)
        );
    }

    [Fact]
    public void The_target_stops_the_first_batch_that_reaches_it_in_the_users_sign()
    {
        var problem = new Recorded(Box(2), point => 7 - Bowl(point), Goal.Maximize);
        var result = new Search(
            problem,
            Swarm,
            new()
            {
                Stop = new() { Target = 6.999, Iterations = 1000 },
            }
        ).Run();
        Assert.Equal(StopReason.Target, result.Stopped);
        Assert.InRange(
            problem.Points.FindIndex(point => 7 - Bowl(point) >= 6.999),
            result.Evaluations - 10,
            result.Evaluations - 1
        );
    }

    [Fact]
    public void A_function_may_use_one_list_for_every_outcome()
    {
        var buffer = new double[1];
        var result = Search
            .Over(Box(2), algorithm: Swarm, options: Iterations(5))
            .Run(point =>
            {
                buffer[0] = Bowl(point);
                return new Outcome(buffer);
            });
        Assert.Equal(new Search(BowlIn(2), Swarm, Iterations(5)).Run(), result);
        Assert.NotEqual(new Search(BowlIn(2), Swarm, Iterations(5) with { Seed = 2 }).Run(), result);
    }

    [Theory]
    [InlineData(2.5, 8, "'n' must be 1 plus a whole number of steps of 1, but is 2.5")]
    [InlineData(2, 10, "'size' must be one of its choices, such as 8, but is 10")]
    [InlineData(double.NaN, 8, "'n' must be from 1 to 5, but is NaN")]
    public void A_start_point_takes_only_allowed_values(double n, double size, string message) =>
        Assert.EndsWith(
            message,
            Assert
                .Throws<ArgumentException>(() =>
                    Search.Over(
                        [Variable.Integer("n", 1, 5), Variable.Choice("size", [8, 12, 20])],
                        options: new()
                        {
                            Start =
                            [
                                [n, size],
                            ],
                        }
                    )
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Going_back_to_before_the_known_points_asks_for_them_in_the_same_order()
    {
        var search = Search.Over(
            Box(1),
            algorithm: Swarm.With("particles", 2),
            options: new()
            {
                Start =
                [
                    [5],
                    [3],
                    [1],
                ],
            }
        );
        var (saved, first) = (search.Save(), search.Ask());
        search.Tell([.. first.Select(Bowl)]);
        search.Restore(saved);
        Assert.Equal(first, search.Ask());
    }

    [Fact]
    public void A_budget_that_is_only_a_cap_does_not_leave_the_run_to_the_scouts()
    {
        TrialResult Until(long? cap) =>
            new Search(
                BowlIn(5),
                options: new()
                {
                    Stop = new() { Evaluations = cap, Stall = 50 },
                }
            ).Run();
        Assert.Equal(Until(null), Until(1_000_000_000));
    }

    [Fact]
    public void Algorithms_with_the_same_settings_are_equal()
    {
        Assert.Equal(Swarm, Algorithm.Named("pso-cfa").With("particles", 10));
        Assert.NotEqual(Swarm, Swarm.With("particles", 11));
    }

    [Fact]
    public void An_infeasible_point_does_not_reach_the_target()
    {
        var problem = new Recorded(Box(1), _ => new([0], [1]), Goal.Minimize, new Constraint("never"));
        var result = new Search(
            problem,
            Swarm,
            new()
            {
                Stop = new() { Target = 5, Iterations = 3 },
            }
        ).Run();
        Assert.Equal((StopReason.Iterations, false), (result.Stopped, result.Best!.IsFeasible));
        Assert.Empty(result.History);
    }

    [Fact]
    public void A_stall_counts_iterations_without_gain()
    {
        var result = new Search(new Recorded(Box(2), _ => 1), Swarm, new() { Stop = new() { Stall = 7 } }).Run();
        Assert.Equal((7, StopReason.Stall), (result.Iterations, result.Stopped));
    }

    [Fact]
    public void A_search_in_which_everything_fails_gives_up_and_says_why()
    {
        var result = new Search(new Recorded(Box(2), _ => double.NaN), Swarm, Iterations(1_000_000)).Run();
        Assert.Equal((null, 10_000, StopReason.Failures), (result.Best, result.Evaluations, result.Stopped));
        Assert.Equal([new FailureCount("the value is NaN (not a number)", 10_000)], result.Failures);
    }

    [Fact]
    public void A_swarm_with_nobody_to_follow_keeps_looking_everywhere()
    {
        var problem = new Recorded(Box(2), point =>
            point is [> 4.5, > 4.5] ? Bowl(point) : Outcome.Failed("outside the corner")
        );
        Assert.Equal(Bowl([4.5, 4.5]), new Search(problem, Swarm, Iterations(900)).Run().Best!.Value, 1e-2);
    }

    [Fact]
    public void Feasible_beats_infeasible_then_less_violation_then_cost_then_the_lower_index()
    {
        var order = new int[6];
        Score.Rank([Score.Failure, new(2, -9), new(0, 5), new(1, 7), new(0, 3), new(0, 5)], order);
        Assert.Equal([4, 2, 5, 3, 1, 0], order);
        Assert.False(Score.Failure.Beats(Score.Failure));
    }

    [Fact]
    public void Neither_history_nor_saved_state_grows_with_the_run()
    {
        // Every evaluation is a gain or a failure of a new kind: the worst case for both.
        var calls = 0;
        var search = new Search(
            new Recorded(Box(1), _ => ++calls % 5 == 0 ? Outcome.Failed($"failure {calls}") : -calls),
            Swarm,
            Iterations(20_000)
        );
        var result = search.Run();
        Assert.InRange(result.History.Count, 20, 90);
        Assert.Equal(new Milestone(200_009, -200_009), result.History[^1]);
        Assert.Equal((9, 40_002), (result.Failures.Count, result.Failed));
        Assert.InRange(search.Save().Length, 0, 5000);
    }

    [Fact]
    public void The_loop_allocates_nothing()
    {
        var search = new Search(new FirstVariable(), Algorithm.Named("hpsowm"), Iterations(3000));
        while (search.Iterations < 2700)
            search.Step();
        var before = GC.GetAllocatedBytesForCurrentThread();
        while (!search.IsFinished)
            search.Step();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 299);
    }

    [Fact]
    public void A_damaged_or_foreign_state_is_refused_and_changes_nothing()
    {
        Search Begin(int trial) => new(BowlIn(3), Swarm, Iterations(20) with { Trial = trial });
        Search other = Begin(2),
            search = Begin(1);
        other.Step();
        var damaged = Begin(1).Save();
        damaged[100] ^= 1;
        Assert.Contains("another", Assert.Throws<InvalidDataException>(() => search.Restore(other.Save())).Message);
        Assert.Contains("damaged", Assert.Throws<InvalidDataException>(() => search.Restore(damaged)).Message);
        Assert.Throws<InvalidDataException>(() => search.Restore([]));
        Assert.Equal(Begin(1).Run().Exactly(), search.Run().Exactly());
    }

    [Fact]
    public void The_start_range_confines_the_first_positions_alone()
    {
        var problem = BowlIn(2);
        var best = new Search(problem, Swarm, Iterations(200) with { StartRange = (-4, -3) }).Run().Best!;
        Assert.All(problem.Points.Take(10).SelectMany(point => point), x => Assert.InRange(x, -4, -3));
        Assert.InRange(best.Value, 0, 1e-6);
    }

    private sealed class FirstVariable() : LaneProblem(Box(4))
    {
        internal override void Evaluate(in PointBlock block) => block.Values[0] = block.Points[0];
    }
}
