using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

/// <summary>What a user of the library types, and what a slip gets.</summary>
public class LibraryTests
{
    [Fact]
    public void A_function_gives_what_a_problem_gives()
    {
        var expected = new Search(BowlIn(2), options: Evaluations(3000)).Run();
        Assert.Equal(
            expected.Exactly(),
            Search.Over(Box(2), options: Evaluations(3000)).Run(point => Bowl(point)).Exactly()
        );
        Assert.Equal(expected.Best!.Point, Search.Minimize(Bowl, Box(2), options: Evaluations(3000)).Point);
        Assert.Equal(
            "7 at (1, 1.3)",
            Search.Maximize(point => 7 - Bowl(point), Box(2), options: Evaluations(3000)).ToString()
        );
    }

    [Fact]
    public void With_no_stop_rule_it_has_a_budget()
    {
        var swarm = Algorithm.Named("pso-cfa");
        Assert.Equal(50_000, Search.Over(Box(1), algorithm: swarm).Run(_ => 1).Evaluations);
        Assert.Equal(
            500_000,
            Search
                .Over(Box(1), algorithm: swarm, options: new() { Stop = new() { Target = 0 } })
                .Run(_ => 1)
                .Evaluations
        );
        Assert.Equal(
            90,
            Search
                .Over(
                    Box(1),
                    options: new()
                    {
                        Stop = new() { Iterations = long.MaxValue, Evaluations = 90 },
                    }
                )
                .Run(_ => 1)
                .Evaluations
        );
    }

    [Fact]
    public void A_function_that_never_works_is_explained() =>
        Assert.Contains(
            "all 99 evaluations failed: the value is NaN",
            Refusal<InvalidOperationException>(() => Search.Minimize(_ => double.NaN, Box(2), options: Evaluations(99)))
        );

    [Fact]
    public void A_slip_in_asking_and_telling_is_explained_and_changes_nothing()
    {
        var search = Search.Over(Box(2), options: Evaluations(300));
        Assert.Contains("call Ask", Refusal<InvalidOperationException>(() => search.Tell([1.0])));
        Assert.Contains("give Run a function", Refusal<InvalidOperationException>(() => search.Run()));
        var points = search.Ask();
        points[0][0] = double.NaN;
        Assert.Contains("call Tell first", Refusal<InvalidOperationException>(() => search.Run(_ => 1)));
        Assert.Contains("but there are 1 outcomes", Refusal<ArgumentException>(() => search.Tell([1.0])));
        Assert.Contains("is null", Refusal<ArgumentException>(() => search.Tell(new Outcome[points.Count])));
        Assert.Contains(
            "1 objective and 2 constraint values",
            Refusal<ArgumentException>(() => search.Tell([.. points.Select(_ => new Outcome([1], [0, 0]))]))
        );
        while (!search.IsFinished)
            search.Tell(search.Ask().Select(Bowl).ToList());
        Assert.Contains("has ended", Refusal<InvalidOperationException>(() => search.Ask()));
        Assert.Equal(new Search(BowlIn(2), options: Evaluations(300)).Run().Exactly(), search.Result.Exactly());
    }

    [Fact]
    public void After_an_exception_a_search_goes_on_only_from_a_saved_state()
    {
        var search = Search.Over(Box(2), options: Evaluations(300));
        var saved = search.Save();
        Assert.Throws<TimeoutException>(() => search.Run(_ => throw new TimeoutException()));
        Assert.All(new Action[] { () => search.Ask(), () => search.Save(), () => search.Run(_ => 1) }, use =>
            Assert.Contains("interrupted", Refusal<InvalidOperationException>(use))
        );
        search.Restore(saved);
        Assert.Equal(
            new Search(BowlIn(2), options: Evaluations(300)).Run().Exactly(),
            search.Run(point => Bowl(point)).Exactly()
        );
    }

    [Fact]
    public void A_state_is_restored_only_into_the_same_search()
    {
        var saved = Search.Over(Box(2)).Save();
        Search[] others =
        [
            Search.Over(Box(2, max: 6)),
            Search.Over([Variable.Integer("x1", -5, 5), Box(2)[1]]),
            Search.Over(Box(2), [new(Goal: Goal.Maximize)]),
            Search.Over(Box(2), constraints: [new("c")]),
            Search.Over(Box(2), options: Evaluations(10)),
            Search.Over(
                Box(2),
                options: new()
                {
                    Start =
                    [
                        [0, 0],
                    ],
                }
            ),
        ];
        Assert.All(others, other =>
            Assert.Contains("another search", Refusal<InvalidDataException>(() => other.Restore(saved)))
        );
        Search.Over([Variable.Continuous("renamed", -5, 5), Box(2)[1]]).Restore(saved);
    }

    [Fact]
    public void A_search_that_cannot_work_is_refused_at_once()
    {
        Assert.Contains(
            "spso cannot run",
            Refusal<ArgumentException>(() =>
                Search.Over(Box(2), [new("a"), new("b")], algorithm: Algorithm.Named("spso"))
            )
        );
        Assert.Contains(
            "tolerance",
            Refusal<ArgumentException>(() => Search.Over(Box(2), constraints: [new("c", Tolerance: double.NaN)]))
        );
        Assert.Contains(
            "'x2' must be from -5 to 5",
            Refusal<ArgumentException>(() =>
                Search.Over(
                    Box(2),
                    options: new()
                    {
                        Start =
                        [
                            [0, 9],
                        ],
                    }
                )
            )
        );
    }

    [Fact]
    public void Each_portable_function_is_its_namesake()
    {
        foreach (var portable in typeof(PortableMath).GetMethods().Where(method => method.IsStatic))
        {
            object[] arguments = [.. portable.GetParameters().Select(parameter => 0.3 + parameter.Position)];
            var namesake = typeof(Math).GetMethod(portable.Name, [.. arguments.Select(_ => typeof(double))])!;
            Assert.Equal((double)namesake.Invoke(null, arguments)!, (double)portable.Invoke(null, arguments)!, 1e-14);
        }
    }

    private static string Refusal<T>(Action use)
        where T : Exception => Assert.Throws<T>(use).Message;
}
