using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A test function's values at eight points.</summary>
internal delegate Lanes Landscape(ReadOnlySpan<Lanes> x);

/// <summary>A test function with its customary bounds, and the landscape that it has in each dimension.</summary>
internal sealed record Benchmark(string Name, string Summary, double Min, double Max, Func<int, Landscape> In)
{
    private const int DefaultDimension = 30,
        MostDimensions = 100_000;

    private Benchmark(string name, string summary, double halfRange, Landscape landscape)
        : this(name, summary, -halfRange, halfRange, _ => landscape) { }

    public static IReadOnlyList<Benchmark> All { get; } =
    [
        new("sphere", "A round bowl; minimum 0", 100, Unimodal.Sphere),
        new("rosenbrock", "A narrow curved valley; minimum 0", 30, Unimodal.Rosenbrock)
        {
            Optimum = [1],
            LeastDimension = 2,
        },
        new("step", "A bowl of flat terraces; minimum 0", 100, Unimodal.Step),
        new(
            "noisy-quartic",
            "A flat-bottomed bowl plus uniform noise; minimum 0 without the noise",
            1.28,
            Unimodal.Quartic
        )
        {
            IsNoisy = true,
        },
        new("schwefel-1.2", "A bowl whose variables interact; minimum 0", 100, Unimodal.Schwefel12),
        new("schwefel-2.21", "The largest absolute coordinate; minimum 0", 100, Unimodal.Schwefel221),
        new("schwefel-2.22", "Sum plus product of the absolute coordinates; minimum 0", 10, Unimodal.Schwefel222),
        new("schwefel-2.26", "Deep minima far apart; minimum -418.9829 for each dimension", 500, Multimodal.Schwefel226)
        {
            Optimum = [420.96874636],
            FallsOutsideBounds = true,
        },
        new("easom", "One small hole in a plain; minimum -1", 100, LowDimensional.Easom)
        {
            Optimum = [Math.PI, Math.PI],
        },
        new("foxholes", "Shekel's 25 holes; minimum 0.998004", 65.536, LowDimensional.Foxholes)
        {
            Optimum = [-31.978334836, -31.978334837],
        },
        new("kowalik", "A rational fit to 11 enzyme measurements; minimum 0.000307486", 5, LowDimensional.Kowalik)
        {
            Optimum = [0.19283345298, 0.19083623878, 0.12311729628, 0.13576598998],
        },
        new("schaffer-f6", "Rings around the optimum; minimum 0", 100, LowDimensional.Schaffer) { Optimum = [0, 0] },
        new(
            "schaffer-f6-flipped",
            "Schaffer's rings upside down; minimum 0.002455858",
            10,
            LowDimensional.FlippedSchaffer
        )
        {
            Optimum = [1.5692309557, 0],
        },
        new("six-hump-camel", "Six minima, two of them global; minimum -1.0316285", 5, LowDimensional.SixHumpCamel)
        {
            Optimum = [0.0898420131, -0.71265640302],
        },
        new("hartman-3", "Four Gaussian wells; minimum -3.8627821", 0, 1, _ => LowDimensional.Hartman3)
        {
            Optimum = [0.11461433859, 0.55564884997, 0.85254695352],
        },
        new("hartman-6", "Four Gaussian wells; minimum -3.3219952", 0, 1, _ => LowDimensional.Hartman6)
        {
            Optimum = [0.20170761789, 0.14678094565, 0.47674485123, 0.27534239096, 0.3116518753, 0.65727516422],
        },
        new("penalized", "Ripples between steep walls; minimum 0", 50, Multimodal.Penalized) { Optimum = [1] },
        new("rastrigin", "A bowl with a grid of minima; minimum 0", 5.12, Multimodal.Rastrigin),
        new("griewank", "A wide bowl with fine ripples; minimum 0", -600, 600, Multimodal.Griewank),
        new("ackley", "A rippled funnel; minimum 0", 32, Multimodal.Ackley),
        new("elliptic", "A bowl with condition number 1e6; minimum 0", -100, 100, Unimodal.Elliptic),
    ];

    /// <summary>Where the minimum is. One number stands for every coordinate, and leaves the dimension free.</summary>
    private double[] Optimum { get; init; } = [0];

    private int LeastDimension { get; init; } = 1;

    private bool IsNoisy { get; init; }

    /// <summary>Whether there are values below the minimum outside the customary bounds, which a shift or rotation would bring in.</summary>
    private bool FallsOutsideBounds { get; init; }

    private bool HasFixedDimension => Optimum.Length > 1;

    public double[] OptimumIn(int dimension) =>
        HasFixedDimension ? [.. Optimum] : [.. Enumerable.Repeat(Optimum[0], dimension)];

    public Builtin AsBuiltin() =>
        new(
            Name,
            Summary,
            [
                new(
                    "dimension",
                    Shape.WholeNumber,
                    HasFixedDimension ? "The number of variables, which is fixed" : "The number of variables",
                    Invariant($"{ReadDimension(null)}")
                ),
                new("bounds", Shape.Pair, "[min, max] of every variable", Invariant($"[{Min}, {Max}]")),
                new("shift", Placement.Shape, "Moves the optimum: {seed: n} or {file: name}", "none"),
                new(
                    "rotate",
                    Placement.Shape,
                    "Turns the function about its optimum: {seed: n} or {file: name}",
                    "none"
                ),
            ],
            Read
        );

    private BenchmarkProblem Read(StudyValue problem)
    {
        var dimension = ReadDimension(problem.Optional("dimension"));
        var bounds = problem.Optional("bounds");
        var (min, max) = bounds?.Range() ?? (Min, Max);
        var variables = (bounds ?? problem).Checked(() =>
            Enumerable
                .Range(1, dimension)
                .Select(number => Engine.Variable.Continuous(Invariant($"x{number}"), min, max))
                .ToList()
        );

        var landscape = In(dimension);
        var (shift, rotate) = (problem.Optional("shift"), problem.Optional("rotate"));
        if (shift is not null || rotate is not null)
        {
            var optimum = OptimumIn(dimension);
            landscape = new MovedLandscape(
                landscape,
                optimum,
                shift is null ? optimum : Placement.ReadShift(shift, dimension, min, max),
                rotate is null ? null : Placement.ReadRotation(rotate, dimension),
                FallsOutsideBounds ? (Min, Max) : null
            ).At;
        }

        return new(variables, landscape, IsNoisy);
    }

    private int ReadDimension(StudyValue? given)
    {
        if (!HasFixedDimension)
            return (int)(given?.WholeNumber(LeastDimension, MostDimensions) ?? DefaultDimension);
        return given is null || given.WholeNumber() == Optimum.Length
            ? Optimum.Length
            : throw given.MustBe(
                Invariant($"{Optimum.Length} for {Name}"),
                "remove it, or choose a benchmark of any dimension"
            );
    }
}
