using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>The least losses by generator voltages, stepped taps and switched shunts. Real outputs stay as in the case, and the slack takes up the change.</summary>
internal sealed class VoltVarProblem : Problem
{
    private static readonly MappingShape ShuntKeys = new(
        StudyKey.Required("bus", Shape.WholeNumber, "The number of its bus"),
        new("min", Shape.Number, "Its least size, in MVAr", "0"),
        StudyKey.Required("max", Shape.Number, "Its greatest size, in MVAr"),
        StudyKey.Required("step", Shape.Number, "Its step, in MVAr")
    );

    private readonly PowerFlow _solver;
    private readonly Control[] _controls;
    private readonly Limit[] _limits;
    private readonly Flow? _asOperated;
    private readonly (double, double)[]? _start;

    private VoltVarProblem(Grid grid, Control[] controls, Limit[] limits)
        : base(controls.Select(control => control.Variable), [new("loss")], limits.Select(limit => limit.Constraint))
    {
        (_solver, _controls, _limits) = (new(grid), controls, limits);
        _asOperated = _solver.Solve(grid.SetPoints());

        // Always the same start, never the last solution: an evaluation must not depend on the one before it.
        _start = _asOperated?.Voltages.Select(voltage => (voltage.Magnitude, voltage.Angle)).ToArray();
    }

    public static Builtin Builtin { get; } =
        new(
            "volt-var",
            "The voltages, taps and shunts that give a grid its least losses",
            [
                GridReader.Option,
                new("taps", Control.TapsShape, "Which taps move: all, none, or pairs of buses such as [[4, 7]]", "all"),
                new("tap-range", Shape.Pair, "Their least and greatest ratio", "[0.9, 1.1]"),
                new("tap-step", Shape.Number, "Their step; 0 for none", "0.0125"),
                new(
                    "shunts",
                    Shape.Either(Shape.Choice("all", "none"), new ListShape(ShuntKeys)),
                    "Which shunts switch: all of the case's, none, or a list of {bus, min, max, step} in MVAr",
                    "all"
                ),
                new(
                    "shunt-steps",
                    Shape.WholeNumber,
                    "In how many steps each of the case's shunts goes from off to its size",
                    "4"
                ),
            ],
            Read
        );

    public override IReadOnlyList<IReadOnlyList<double>> KnownPoints => [Control.AsOperated(_solver.Grid, _controls)];

    public override Outcome Evaluate(ReadOnlySpan<double> point) =>
        Solve(point) is { } flow
            ? new([flow.Loss()], Array.ConvertAll(_limits, limit => limit.Excess(flow)))
            : Outcome.Failed(PowerFlow.Diverges);

    public override JsonObject Describe(ReadOnlySpan<double> point) =>
        Solve(point) is not { } flow
            ? []
            : new()
            {
                ["loss"] = flow.Loss(),
                ["lossAsOperated"] = _asOperated?.Loss(),
                ["lowestVoltage"] = flow.Voltages.Min(voltage => voltage.Magnitude),
                ["highestVoltage"] = flow.Voltages.Max(voltage => voltage.Magnitude),
                ["setPoints"] = Control.Describe(_controls, point.ToArray()),
            };

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point)
    {
        var buses = _solver.Grid.Buses;
        double[] places = [.. buses.Select((_, index) => (double)index)];
        IEnumerable<Series> Voltages(string name, Flow? flow) =>
            flow is null
                ? []
                : [new(name, Mark.Dots, places, Array.ConvertAll(flow.Voltages, voltage => voltage.Magnitude))];
        Series Limits(string name, Func<Bus, double> limit) => new(name, Mark.Limit, places, [.. buses.Select(limit)]);
        Series[] series =
        [
            Limits("limits", bus => bus.MinVoltage),
            Limits("", bus => bus.MaxVoltage),
            .. Voltages("as operated", _asOperated),
            .. Voltages("optimised", Solve(point)),
        ];
        return
        [
            new("Voltage profile", "bus", "voltage (pu)", series)
            {
                XNames = [.. buses.Select(bus => Invariant($"{bus.Number}"))],
            },
        ];
    }

    private static VoltVarProblem Read(StudyValue problem)
    {
        var grid = GridReader.Read(problem.Required("case", "a MATPOWER file"));
        Control[] controls =
        [
            .. Control.Voltages(grid),
            .. Control.Taps(grid, problem, Control.Transformers(grid), defaultStep: 0.0125),
            .. Shunts(grid, problem),
        ];
        return new(grid, controls, [.. Limit.VoltagesAndReactivePowers(grid)]);
    }

    private static IEnumerable<Control> Shunts(Grid grid, StudyValue problem)
    {
        Control Shunt(int bus, double min, double max, double step) =>
            new(
                Variable.Stepped(Invariant($"shunt{grid.Buses[bus].Number}_mvar"), min, max, step),
                set => set.Shunts,
                bus
            );
        var steps = problem.Optional("shunt-steps")?.WholeNumber(1, 1000) ?? 4;
        return problem.Optional("shunts") switch
        {
            { IsList: true } listed => listed.Children.Select(shunt =>
                shunt
                    .Allow(ShuntKeys)
                    .Checked(() =>
                        Shunt(
                            Control.BusOf(grid, shunt.Required("bus")),
                            shunt.Optional("min")?.Number() ?? 0,
                            shunt.Required("max").Number(),
                            shunt.Required("step").Number()
                        )
                    )
            ),
            { } word when word.Choice("all", "none") == "none" => [],
            _ => from bus in grid.Buses.Index()
            let size = bus.Item.Shunt.Im
            where size != 0
            select Shunt(bus.Index, Math.Min(0, size), Math.Max(0, size), Math.Abs(size) / steps),
        };
    }

    private Flow? Solve(ReadOnlySpan<double> point) =>
        _solver.Solve(Control.Apply(_solver.Grid, _controls, point), _start);
}
