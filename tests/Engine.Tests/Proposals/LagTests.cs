using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>The contract between a search and its drivers.</summary>
public class LagTests
{
    private static readonly Variable[] Mixed =
    [
        .. Box(2),
        Variable.Integer("whole", -3, 3),
        Variable.Choice("choice", [2.0, 1, 4]),
    ];

    // Each is long enough for the populations to begin.
    private static readonly Dictionary<string, (Func<Simulated> Problem, Algorithm Algorithm)> Cases = new()
    {
        ["constrained"] = (
            () => new(Mixed, x => x[0] < -4 ? Outcome.Failed("left") : new([Bowl(x)], [x[0] + x[1] - 2, -x[2]])),
            Algorithm.Named("auto")
        ),
        ["front"] = (() => new(Mixed, x => new([Bowl(x), x[0]]), objectives: 2), Algorithm.Named("auto")),
        ["noisy"] = (() => new(Mixed, x => Bowl(x)) { Noise = 1 }, Algorithm.Named("auto")),
        ["noisy swarm"] = (() => new(Mixed, x => Bowl(x)) { Noise = 1 }, Algorithm.Named("pso-cfa")),
        ["noisy pipelined swarm"] = (
            () => new(Mixed, x => Bowl(x)) { Noise = 1 },
            Algorithm.Named("pso-cfa").With("update", "pipelined")
        ),
        ["swarm"] = (() => new(Mixed, x => Bowl(x)), Algorithm.Named("pso-cfa")),
    };

    public static IEnumerable<object?[]> Runs =>
        Cases.Keys.SelectMany(name => new object?[][] { [name, null], [name, 24] });

    [Theory, MemberData(nameof(Runs))]
    public void Any_pace_of_arrival_and_any_restart_equal_the_plain_loop(string name, int? parallel)
    {
        var problem = Cases[name].Problem();
        Search Begin() => new(problem, Cases[name].Algorithm, Evaluations(900) with { Parallel = parallel });
        var random = new RandomStream(1);
        var search = Begin();
        while (!search.IsFinished)
        {
            DriveFor(search, problem, batches: 1 + random.Below(60), random);
            var saved = search.Save();
            search = Begin();
            search.Restore(saved);
        }

        Assert.Equal(Begin().Run().Exactly(), search.Result.Exactly());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_proposal_uses_no_outcome_of_those_just_before_it(int parallel)
    {
        // The two runs differ in the outcome of evaluation 12 alone.
        List<double[]> Points(double twelfth)
        {
            var calls = 0;
            var problem = new Simulated(Box(3), x => ++calls == 12 ? twelfth : Bowl(x));
            problem.Solve(30, parallel);
            return problem.Points;
        }

        var same = Points(-1).Zip(Points(50)).TakeWhile(pair => pair.First.SequenceEqual(pair.Second));
        Assert.Equal(12 + parallel - 1, same.Count());
    }

    [Theory]
    [InlineData("constrained")]
    [InlineData("front")]
    [InlineData("noisy")]
    public void A_larger_budget_begins_with_the_same_points(string name)
    {
        var shorter = Cases[name].Problem();
        var longer = Cases[name].Problem();
        shorter.Solve(47, parallel: null);
        longer.Solve(90, parallel: null);
        Assert.Equal(shorter.Points, longer.Points.Take(47));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(30)]
    public void No_point_is_proposed_twice(int? parallel)
    {
        // On this grid the populations converge long before the budget ends.
        Variable[] grid = [Variable.Integer("a", -9, 9), Variable.Integer("b", -9, 9), Variable.Integer("c", -9, 9)];
        var problem = new Simulated(grid, x => Bowl(x));
        var result = problem.Solve(10_000, parallel);
        Assert.Equal((StopReason.Exhausted, 19 * 19 * 19), (result.Stopped, result.Evaluations));
        Assert.Equal(problem.Points.Count, problem.Points.Distinct(PointComparer.Instance).Count());
    }

    [Fact]
    public void Ask_gives_as_many_points_as_may_be_under_way()
    {
        Search Begin() =>
            Search.Over(
                Box(3),
                algorithm: Algorithm.Named("model-based"),
                options: Evaluations(20) with
                {
                    Parallel = 6,
                }
            );
        var search = Begin();
        List<int> counts = [];
        while (!search.IsFinished)
        {
            var points = search.Ask();
            counts.Add(points.Count);
            search.Tell([.. points.Select(Bowl)]);
        }

        Assert.Equal([6, 6, 6, 2], counts);
        Assert.Equal(Begin().Run(point => Bowl(point)).Exactly(), search.Result.Exactly());
    }

    [Fact]
    public void A_search_that_is_stopped_takes_the_outcomes_that_have_arrived()
    {
        var problem = new Simulated(Box(3), x => Bowl(x));
        var search = new Search(problem, options: Evaluations(100) with { Parallel = 20 });
        var window = new ProposalWindow(search);
        window.Propose();
        window.Receive(window.TakeUnsent().Take(15).Select(proposal => problem.Evaluate(proposal.Point)));
        window.Tell();
        window.Drain();
        Assert.Equal((15, problem.Points.Min(Bowl)), (search.Evaluations, search.Result.Best!.Value));
        Assert.Empty(window.TakeUnsent());
    }

    [Fact]
    public void The_slots_stay_full_once_the_populations_have_taken_over()
    {
        var search = new Search(new Simulated(Box(3), x => Bowl(x)), options: Evaluations(4000) with { Parallel = 40 });
        while (search.Evaluations < 3900)
        {
            var oldest = search.Propose();
            Assert.Equal(39, search.Ahead(skip: 0).Count());
            search.Accept([new([Bowl(oldest[0])], [0.0])]);
        }
    }

    /// <summary>
    /// Drives a search as a cluster does, with outcomes that come in runs of any length. Those still out at the end are
    /// lost.
    /// </summary>
    private static void DriveFor(Search search, Problem problem, int batches, RandomStream random)
    {
        var window = new ProposalWindow(search);
        Queue<Proposal> underWay = [];
        for (; batches > 0 && !search.IsFinished; batches--)
        {
            window.Propose();
            while (!window.CanTell)
            {
                window.TakeUnsent().ForEach(underWay.Enqueue);
                Assert.InRange(underWay.Count, window.Awaited, search.Parallel ?? int.MaxValue);
                for (var count = 1 + random.Below(underWay.Count); count > 0; count--)
                {
                    var proposal = underWay.Dequeue();
                    window.Receive([
                        problem.Evaluate(proposal.Point, RandomStream.SeedOf(search.NoiseKey, proposal.Number)),
                    ]);
                }
            }

            window.Tell();
        }
    }
}
