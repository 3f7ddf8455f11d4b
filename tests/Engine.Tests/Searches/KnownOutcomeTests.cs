using static Dunlin.Engine.Tests.TestProblems;

namespace Dunlin.Engine.Tests;

public class KnownOutcomeTests
{
    private static readonly Variable[] Grid =
    [
        Variable.Integer("n", 0, 40),
        Variable.Stepped("t", 0, 4, 0.1),
        Variable.Binary("bit"),
    ];

    private static readonly Dictionary<string, Algorithm> Algorithms = new(
        Algorithm.All.ToDictionary(algorithm => algorithm.Name)
    )
    {
        ["pipelined"] = Algorithm.Named("pso-cfa").With("update", "pipelined"),
        ["screening"] = Algorithm.Named("pso-cfa").With("surrogate", "screening").With("candidates", 4),
        ["inheritance"] = Algorithm.Named("pso-cfa").With("surrogate", "inheritance"),
    };

    private static readonly Algorithm ThreeIslands = Algorithm.Named("pso-cfa") with { Islands = new(3, 2) };

    public static TheoryData<string> Names => [.. Algorithms.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Known_points_are_never_evaluated_however_the_search_is_driven(string name)
    {
        var algorithm = Algorithms[name];
        var problem = new NoisyGrid(algorithm.Takes == ObjectiveCount.Several ? 2 : 1);
        Outcome Constant(double value) => new([.. problem.Objectives.Select(_ => value)]);

        // A third of the grid is known, with outcomes that the problem never gives.
        List<KnownPoint> known =
        [
            .. from n in Enumerable.Range(0, 41)
            from tenths in Enumerable.Range(0, 41)
            from bit in Enumerable.Range(0, 2)
            where (n + tenths) % 3 == 0
            select new KnownPoint(
                [n, tenths / 10.0, bit],
                (n, tenths, bit) == (30, 3, 1) ? Constant(-7)
                    : n == 9 ? Outcome.Failed("known to crash")
                    : Constant(20 + n)
            ),
        ];
        var options = Evaluations(400) with
        {
            Known = new(problem, known),
            Start =
            [
                [3, 0.3, 0],
            ],
        };

        var first = new Search(problem, algorithm, options).Result;
        Assert.Equal([30, 0.3, 1], first.Best!.Point);
        Assert.Equal((-7, 0, 0), (first.Best.Value, first.Evaluations, first.Failed));

        var plain = new Search(problem, algorithm, options).Run();
        Assert.Equal((-7, 400), (plain.Best!.Value, plain.Evaluations));

        // The others spend evaluations on the known points that they propose, and the model-based method proposes none.
        Assert.Equal(name == "model-based", problem.Points.Count == 400);
        Assert.NotEmpty(problem.Points);
        Assert.All(problem.Points, point => Assert.Null(options.Known.OutcomeAt(point)));
        Assert.Equal(plain.Exactly(), Drive(problem, algorithm, options).Exactly());
    }

    [Fact]
    public void The_history_begins_with_the_best_feasible_known_point()
    {
        var problem = new Recorded(Box(1), point => new([point[0] + 9], [-1]), Goal.Maximize, new Constraint("g"));
        KnownPoint[] known = [new([0], new([1], [-1])), new([1], new([99], [0.5])), new([2], new([2], [0]))];
        var result = new Search(problem, options: Evaluations(50) with { Known = new(problem, known) }).Run();
        Assert.Equal(new(0, 2), result.History[0]);
        Assert.Equal(problem.Points.Max(point => point[0] + 9), result.History[^1].Value);
    }

    [Fact]
    public void Islands_keep_the_known_answer_and_their_whole_budget()
    {
        var problem = BowlIn(2);
        var options = Evaluations(600) with { Known = new(problem, [new([4, 4], -1)]) };
        var result = Islands.Run(problem, ThreeIslands, options);
        Assert.Equal([4, 4], result.Best!.Point);
        Assert.Equal((600, 600), (result.Evaluations, problem.Points.Count));
        Assert.Equal([new(0, -1)], result.History);
    }

    [Fact]
    public void A_known_point_that_meets_the_target_ends_the_trial_at_once()
    {
        var problem = BowlIn(2);
        var options = new SearchOptions
        {
            Stop = new() { Target = 0.5 },
            Known = new(problem, [new([4, 4], 0.5)]),
        };
        foreach (var algorithm in new[] { Algorithm.Named("auto"), ThreeIslands })
        {
            var result = Islands.Run(problem, algorithm, options);
            Assert.Equal((StopReason.Target, 0, 0.5), (result.Stopped, result.Evaluations, result.Best!.Value));
        }

        Assert.Empty(problem.Points);
        Assert.NotEmpty(new Search(problem, ThreeIslands, options).Migrant());
    }

    [Fact]
    public void A_space_that_is_known_in_full_is_exhausted()
    {
        var problem = new Recorded([Variable.Binary("bit")], _ => 0);
        var known = new KnownOutcomes(problem, [new([0], Outcome.Failed("crash")), new([1], 3)]);
        var result = new Search(problem, options: new() { Known = known }).Run();
        Assert.Equal((StopReason.Exhausted, 0, 3), (result.Stopped, result.Evaluations, result.Best!.Value));
    }

    [Fact]
    public void Known_failures_alone_give_no_answer_and_are_not_tried_again()
    {
        var problem = new Recorded([Variable.Integer("n", 0, 2)], point => point[0]);
        var known = new KnownOutcomes(problem, [new([0], Outcome.Failed("crash")), new([1], double.NaN)]);
        var search = new Search(problem, options: new() { Known = known });
        Assert.Null(search.Result.Best);
        Assert.Equal(2, search.Run().Best!.Value);
        Assert.All(problem.Points, point => Assert.Equal([2], point));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Auto_refines_the_best_known_point_without_evaluating_it_again(bool isLogarithmic)
    {
        // The well is too narrow to be found by chance. Scaling these values and scaling them back changes their last digits.
        Variable[] variables =
        [
            .. Box(4, 0.01, 1000).Select(variable => isLogarithmic ? variable.OnLogScale() : variable),
        ];
        double[] inWell = [3, 5, 3, 5];
        double Well(double[] point) => Math.Min(1, point.Zip(inWell, (x, y) => Math.Abs(x - y - 0.1)).Sum());
        var problem = new Recorded(variables, point => Well(point));
        Assert.Equal(1, new Search(problem, options: Evaluations(3000)).Run().Best!.Value);

        var options = Evaluations(3000) with { Known = new(problem, [new(inWell, Well(inWell))]) };
        Assert.InRange(new Search(problem, options: options).Run().Best!.Value, 0, 0.04);
        Assert.DoesNotContain(problem.Points, point =>
            point.Zip(inWell).All(pair => Math.Abs(pair.First - pair.Second) < 1e-13)
        );
    }

    [Fact]
    public void Auto_breeds_from_a_known_front()
    {
        var problem = new Ridge();
        KnownPoint[] known =
        [
            .. new[] { 0.1, 0.5, 0.9 }
                .Select(x => Enumerable.Repeat(0.25, 8).Prepend(x).ToArray())
                .Select(point => new KnownPoint(point, problem.Evaluate(point))),
        ];
        var options = Evaluations(300) with { Known = new(problem, known) };
        Assert.Equal(
            [0.1, 0.5, 0.9],
            new Search(problem, options: options).Result.Front.Select(member => member.Value)
        );

        int NearTheFront(SearchOptions of) =>
            new Search(problem, options: of).Run().Front.Count(member => member.Values.Sum() < 1.1);
        Assert.Equal(0, NearTheFront(Evaluations(300)));
        Assert.InRange(NearTheFront(options), 10, 100);
    }

    [Fact]
    public void The_order_of_known_points_decides_nothing_and_their_outcomes_do()
    {
        var problem = BowlIn(1);
        Search With(params KnownPoint[] known) => new(problem, options: new() { Known = new(problem, known) });
        var saved = With(new([1], 5), new([2], 5)).Save();
        Assert.Equal(saved, With(new([2], 5), new([1], 5)).Save());
        Assert.Throws<InvalidDataException>(() => With(new([1], 5), new([2], 6)).Restore(saved));
        Assert.Throws<InvalidDataException>(() => new Search(problem).Restore(saved));
    }

    [Fact]
    public void Minus_zero_is_the_known_point_zero() =>
        Assert.Equal([5], new KnownOutcomes(BowlIn(1), [new([0], 5)]).OutcomeAt([-0.0])!.Values);

    [Fact]
    public void A_point_outside_the_bounds_is_refused() =>
        Assert.Throws<ArgumentException>(() => new KnownOutcomes(BowlIn(1), [new([6], 0)]));

    /// <summary>Runs a trial as a costly one is run, but saves and restores it after every batch.</summary>
    private static TrialResult Drive(Problem problem, Algorithm algorithm, SearchOptions options)
    {
        var search = new Search(problem, algorithm, options);
        while (!search.IsFinished)
        {
            var noiseKey = search.NoiseKey + (ulong)search.Evaluations;
            search.Accept([
                .. search
                    .Propose()
                    .Select(
                        (point, row) =>
                            search.KnownOutcome(point) ?? problem.Evaluate([point], noiseKey + (ulong)row)[0]
                    ),
            ]);
            var saved = search.Save();
            search = new(problem, algorithm, options);
            search.Restore(saved);
        }

        return search.Result;
    }

    private sealed class NoisyGrid(int objectives)
        : LaneProblem(Grid, Enumerable.Range(1, objectives).Select(number => new Objective($"f{number}")))
    {
        public List<double[]> Points { get; } = [];

        internal override void Evaluate(in PointBlock block)
        {
            for (var lane = 0; lane < block.Count; lane++)
            {
                Points.Add(new double[Grid.Length]);
                block.Read(lane, Points[^1]);
            }

            for (var objective = 0; objective < Objectives.Count; objective++)
                block.Values[objective] = block.Points[objective] + block.Noise();
        }
    }

    /// <summary>Its objectives add up to 1 on the front, where every variable but the first is 0.25.</summary>
    private sealed class Ridge() : Problem(Box(9, 0, 1), [new("f1"), new("f2")])
    {
        public override Outcome Evaluate(ReadOnlySpan<double> point) =>
            new([point[0], 1 - point[0] + point[1..].ToArray().Sum(x => Math.Abs(x - 0.25))]);
    }
}
