using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>The machines and faults of a stability study, and how it is simulated and judged.</summary>
internal sealed record StabilityPlan(
    Machine[] Machines,
    Contingency[] Contingencies,
    double AngleLimit,
    double Duration,
    double Frequency
);

/// <summary>The cheapest operating point of a grid from which its machines stay in step through every contingency.</summary>
internal sealed class SecurePowerFlow(Grid grid, Control[] controls, Limit[] limits, StabilityPlan plan)
    : Problem(
        controls.Select(control => control.Variable),
        [new("cost")],
        [
            .. limits.Select(limit => limit.Constraint),
            .. plan.Contingencies.Select(
                (_, index) => new Constraint(Invariant($"rotor angle in contingency {index + 1} (degrees)"))
            ),
        ]
    )
{
    private readonly PowerFlow _solver = new(grid);

    public static Builtin Builtin { get; } =
        new(
            "secure-power-flow",
            "The cheapest operating point of a grid that stays stable through its contingencies",
            [
                GridReader.Option,
                new(
                    "machines",
                    Shape.Text,
                    "A table with the columns bus, inertia_h_s, transient_reactance_pu, and optionally base_mva and damping_pu",
                    "the built-in case's"
                ),
                new(
                    "contingencies",
                    Shape.Text,
                    "A table with the columns fault_bus, far_bus, near_end_opens_s and optionally far_end_opens_s",
                    "the built-in case's"
                ),
                new(
                    "angle-limit",
                    Shape.Number,
                    "The largest angle of a rotor from the centre of inertia, in degrees",
                    "100"
                ),
                new("duration", Shape.Number, "The seconds that are simulated", "1.5"),
                new("frequency", Shape.Number, "The grid's frequency, in Hz", "60"),
                new(
                    "taps",
                    Control.TapsShape,
                    "Which taps move: all, none, or pairs of buses such as [[12, 11]]",
                    "none; three in the built-in case"
                ),
                new("tap-range", Shape.Pair, "Their least and greatest ratio", "[0.9, 1.1]"),
                new("tap-step", Shape.Number, "Their step; 0 for none", "0"),
            ],
            Read
        );

    public Grid Grid => grid;

    public StabilityPlan Plan => plan;

    public override IReadOnlyList<IReadOnlyList<double>> KnownPoints => [Control.AsOperated(grid, controls)];

    public override Outcome Evaluate(ReadOnlySpan<double> point) =>
        Solve(point) is { } flow
            ? new(
                [Cost(flow)],
                [
                    .. limits.Select(limit => limit.Excess(flow)),
                    .. Swings(flow).Select(rotors => rotors.Peak - plan.AngleLimit),
                ]
            )
            : Outcome.Failed(PowerFlow.Diverges);

    public override JsonObject Describe(ReadOnlySpan<double> point) =>
        Solve(point) is not { } flow
            ? []
            : new()
            {
                ["cost"] = Cost(flow),
                ["angles"] = new JsonArray([.. Swings(flow).Select(rotors => JsonValue.Create(rotors.Peak))]),
                ["loss"] = flow.Loss(),
                ["generators"] = new JsonArray([
                    .. flow.Outputs()
                        .Zip(grid.Generators, (output, generator) => new JsonObject
                            {
                                ["bus"] = grid.Buses[generator.Bus].Number,
                                ["mw"] = output,
                                ["voltage"] = flow.Voltages[generator.Bus].Magnitude,
                            }),
                ]),
            };

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point) =>
        Solve(point) is not { } flow
            ? []
            :
            [
                Loading.Of(
                    "generator's bus",
                    [
                        .. grid.Generators.Zip(flow.Outputs(), (generator, output) =>
                            (
                                Invariant($"{grid.Buses[generator.Bus].Number}"),
                                generator.Min.Re,
                                generator.Max.Re,
                                output
                            )
                        ),
                    ]
                ),
                .. Swings(flow, keepsCurves: true).Select(RotorAngles),
            ];

    public Flow? Solve(ReadOnlySpan<double> point) => _solver.Solve(Control.Apply(grid, controls, point));

    public IEnumerable<Rotors> Swings(Flow flow, bool keepsCurves = false)
    {
        var study = new FaultStudy(_solver.Pattern, flow, plan.Machines);
        return plan.Contingencies.Select(contingency =>
            study.Swing(contingency, plan.Duration, plan.Frequency, keepsCurves)
        );
    }

    private static SecurePowerFlow Read(StudyValue problem)
    {
        var given = problem.Required("case", $"a MATPOWER file, or {GridReader.NewEngland}");
        var (grid, isBuiltIn) = (GridReader.Read(given), GridReader.IsBuiltIn(given));
        if (grid.Generators.Any(generator => generator.Cost is null || generator.Max.Re - generator.Min.Re > 1e9))
            throw given.Mistake(
                "every generator of the case needs finite limits on its output, and a row in mpc.gencost; add them"
            );
        StudyFile TableOf(string key) =>
            isBuiltIn && problem.Optional(key) is null
                ? BuiltinFiles.Read($"{GridReader.NewEngland}-{key}.csv")
                : problem.Required(key, "a table").ReadFile();
        var duration = problem.Optional("duration")?.Number(0.01, 60) ?? 1.5;
        var plan = new StabilityPlan(
            StabilityTables.Machines(TableOf("machines"), grid),
            StabilityTables.Contingencies(TableOf("contingencies"), grid, duration),
            problem.Optional("angle-limit")?.Number(1, 360) ?? 100,
            duration,
            problem.Optional("frequency")?.Number(1, 1000) ?? 60
        );
        var taps = isBuiltIn
            ? new[] { (12, 11), (12, 13), (19, 20) }.SelectMany(ends =>
                grid.Between(grid.IndexOf(ends.Item1), grid.IndexOf(ends.Item2))
            )
            : [];
        Control[] controls =
        [
            .. Outputs(grid),
            .. Control.Voltages(grid),
            .. Control.Taps(grid, problem, taps, defaultStep: 0),
        ];
        return new(
            grid,
            controls,
            [.. Limit.VoltagesAndReactivePowers(grid), Limit.SlackPower(grid), .. Limit.Ratings(grid)],
            plan
        );
    }

    private static IEnumerable<Control> Outputs(Grid grid) =>
        from entry in grid.Generators.Index()
        where entry.Index != grid.SlackGenerator
        let suffix = Grid.Suffix(grid.Generators.Take(entry.Index).Count(earlier => earlier.Bus == entry.Item.Bus))
        select new Control(
            Variable.Continuous(
                Invariant($"p{grid.Buses[entry.Item.Bus].Number}{suffix}_mw"),
                entry.Item.Min.Re,
                entry.Item.Max.Re
            ),
            set => set.Outputs,
            entry.Index
        );

    // More lines than these could not be told apart.
    private Picture RotorAngles(Rotors rotors, int contingency) =>
        new(
            Invariant($"Widest rotor swings in contingency {contingency + 1}"),
            "time (s)",
            "rotor angle (degrees)",
            [
                new("limit", Mark.Limit, [0, plan.Duration], [plan.AngleLimit, plan.AngleLimit]),
                .. plan
                    .Machines.Select(
                        (machine, index) =>
                            new Series(
                                Invariant($"bus {grid.Buses[machine.Bus].Number}"),
                                Mark.Line,
                                [.. rotors.Curve!.Select(step => step.Time)],
                                [.. rotors.Curve!.Select(step => step.Angles[index])]
                            )
                    )
                    .OrderByDescending(series => series.Y.Max(Math.Abs))
                    .Take(5),
            ]
        );

    private double Cost(Flow flow) =>
        flow.Outputs().Zip(grid.Generators, (output, generator) => generator.Cost!(output)).Sum();
}
