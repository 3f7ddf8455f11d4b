using System.Runtime.Intrinsics;
using Dunlin.Engine;
using static System.FormattableString;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>The benchmarks with several objectives: Zitzler, Deb and Thiele's (2000), and DTLZ2 (Deb et al., 2002).</summary>
internal sealed class TradeOff : LaneProblem
{
    private const int MostDimensions = 100_000,
        MostObjectives = 15;
    private readonly Action<ReadOnlySpan<Lanes>, Span<Lanes>> _evaluate;

    private TradeOff(
        int dimension,
        (double Min, double Max) tail,
        int objectives,
        Action<ReadOnlySpan<Lanes>, Span<Lanes>> evaluate
    )
        : base(
            Enumerable
                .Range(1, dimension)
                .Select(number =>
                    Variable.Continuous(Invariant($"x{number}"), number == 1 ? 0 : tail.Min, number == 1 ? 1 : tail.Max)
                ),
            Enumerable.Range(1, objectives).Select(number => new Objective(Invariant($"f{number}")))
        ) => _evaluate = evaluate;

    public static IReadOnlyList<Builtin> Builtins { get; } =
    [
        Zdt("zdt1", "a convex front", 30, (0, 1), x => x, Linear, Convex),
        Zdt("zdt2", "a concave front", 30, (0, 1), x => x, Linear, Concave),
        Zdt(
            "zdt3",
            "a front in five pieces",
            30,
            (0, 1),
            x => x,
            Linear,
            (f, g) => Convex(f, g) - (f / g * SinTurns(f * 5))
        ),
        Zdt("zdt4", "a convex front behind many false ones", 10, (-5, 5), x => x, Rippled, Convex),
        Zdt(
            "zdt6",
            "a concave front, unevenly reached",
            10,
            (0, 1),
            Uneven,
            tail => Lanes.One + (Vector512.Sqrt(Vector512.Sqrt(Mean(tail))) * 9),
            Concave
        ),
        new(
            "dtlz2",
            "Any number of objectives; the front is part of the unit sphere",
            [
                new("objectives", Shape.WholeNumber, "The number of objectives", "3"),
                new("dimension", Shape.WholeNumber, "The number of variables", "objectives + 9"),
            ],
            ReadDtlz2
        ),
    ];

    /// <summary>The corner of the unit box, which the true fronts touch.</summary>
    public IReadOnlyList<double> Reference => [.. Objectives.Select(_ => 1.0)];

    internal override void Evaluate(in PointBlock block) => _evaluate(block.Points, block.Values);

    private static Builtin Zdt(
        string name,
        string summary,
        int dimension,
        (double, double) tail,
        Func<Lanes, Lanes> first,
        Landscape distance,
        Func<Lanes, Lanes, Lanes> shape
    ) =>
        new(
            name,
            $"Two objectives; {summary}",
            [new("dimension", Shape.WholeNumber, "The number of variables", Invariant($"{dimension}"))],
            problem => new TradeOff(
                (int)(problem.Optional("dimension")?.WholeNumber(2, MostDimensions) ?? dimension),
                tail,
                2,
                (x, values) =>
                {
                    var (f, g) = (first(x[0]), distance(x[1..]));
                    (values[0], values[1]) = (f, g * shape(f, g));
                }
            )
        );

    private static TradeOff ReadDtlz2(StudyValue problem)
    {
        var objectives = (int)(problem.Optional("objectives")?.WholeNumber(2, MostObjectives) ?? 3);
        return new(
            (int)(problem.Optional("dimension")?.WholeNumber(objectives, MostDimensions) ?? (objectives + 9)),
            (0, 1),
            objectives,
            Dtlz2
        );
    }

    private static void Dtlz2(ReadOnlySpan<Lanes> x, Span<Lanes> values)
    {
        var radius = Lanes.One;
        foreach (var coordinate in x[(values.Length - 1)..])
            radius += (coordinate - All(0.5)) * (coordinate - All(0.5));
        for (var angle = 0; angle < values.Length - 1; angle++)
        {
            values[^(angle + 1)] = radius * SinTurns(x[angle] / 4);
            radius *= CosTurns(x[angle] / 4);
        }

        values[0] = radius;
    }

    private static Lanes Mean(ReadOnlySpan<Lanes> x)
    {
        var sum = Lanes.Zero;
        foreach (var coordinate in x)
            sum += coordinate;
        return sum / x.Length;
    }

    private static Lanes Linear(ReadOnlySpan<Lanes> tail) => Lanes.One + (Mean(tail) * 9);

    private static Lanes Rippled(ReadOnlySpan<Lanes> tail)
    {
        var sum = Lanes.One;
        foreach (var x in tail)
            sum += (x * x) + ((Lanes.One - CosTurns(x * 2)) * 10);
        return sum;
    }

    private static Lanes Convex(Lanes f, Lanes g) => Lanes.One - Vector512.Sqrt(f / g);

    private static Lanes Concave(Lanes f, Lanes g) => Lanes.One - (f / g * (f / g));

    private static Lanes Uneven(Lanes x)
    {
        var sine = SinTurns(x * 3);
        var cube = sine * sine * sine;
        return Lanes.One - (Exp(x * -4) * cube * cube);
    }
}
