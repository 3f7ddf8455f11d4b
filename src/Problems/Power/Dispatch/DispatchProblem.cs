using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>
/// Economic load dispatch with valve points. A point holds the outputs of all units but the last, which takes the rest of
/// the demand. What it cannot take is shared among the others in proportion to their room, so every point is feasible.
/// </summary>
internal sealed class DispatchProblem(GeneratingUnit[] units, double demand)
    : LaneProblem(
        units[..^1].Select((unit, index) => Variable.Continuous(Invariant($"p{index + 1}"), unit.Min, unit.Max)),
        [new("cost")]
    )
{
    // The systems of Sinha, Chakrabarti and Chattopadhyay, IEEE Transactions on Evolutionary Computation 7(1), 2003.
    private static readonly string[] Systems = ["sinha-3", "sinha-13", "sinha-40"];

    public static Builtin Builtin { get; } =
        new(
            "dispatch",
            "The cheapest outputs of generators with valve points that meet a demand",
            [
                StudyKey.Required(
                    "units",
                    Shape.Text,
                    $"A table with the columns p_min, p_max, a, b, c and optionally e and f; or {string.Join(", ", Systems)}"
                ),
                StudyKey.Required("demand", Shape.Number, "The load to meet, in MW"),
            ],
            Read
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Evaluate(in PointBlock block)
    {
        var points = block.Points;
        var repair = Balance(points);
        var cost = units[^1].Cost(repair.Last);
        for (var index = 0; index < points.Length; index++)
            cost += units[index].Cost(repair.Output(units[index], points[index]));
        block.Values[0] = cost;
    }

    public override JsonObject Describe(ReadOnlySpan<double> point) =>
        new() { ["dispatch"] = new JsonArray([.. Outputs(point).Select(output => JsonValue.Create(output))]) };

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point) =>
        [
            Loading.Of(
                "unit",
                [
                    .. Outputs(point)
                        .Select(
                            (output, index) => (Invariant($"{index + 1}"), units[index].Min, units[index].Max, output)
                        ),
                ]
            ),
        ];

    private static DispatchProblem Read(StudyValue problem)
    {
        var units = GeneratingUnit.Read(
            TableOf(problem.Required("units", "a table of generators, or sinha-3, sinha-13 or sinha-40"))
        );
        var given = problem.Required("demand", "the load in MW");
        var (demand, least, most) = (given.Number(), units.Sum(unit => unit.Min), units.Sum(unit => unit.Max));

        // Limits such as 0.1 and 0.7 add up to a hair less than 0.8.
        var slack = 1e-12 * Math.Abs(demand);
        return demand >= least - slack && demand <= most + slack
            ? new(units, demand)
            : throw given.MustBe(
                Invariant($"from {least:G12} to {most:G12} MW, which is what these units can give"),
                "change the demand or the units"
            );
    }

    private static StudyFile TableOf(StudyValue units)
    {
        var name = units.Text();
        if (!Systems.Contains(name, StringComparer.OrdinalIgnoreCase) && (units.NamesFile || Path.HasExtension(name)))
            return units.ReadFile();
        name = Systems.FirstOrDefault(system => system.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw units.MustBe("a table's file or a built-in system", Spelling.Suggest(name, Systems));
        return BuiltinFiles.Read($"{name}.csv");
    }

    private double[] Outputs(ReadOnlySpan<double> point)
    {
        var points = Array.ConvertAll(point.ToArray(), All);
        var repair = Balance(points);
        return
        [
            .. points
                .Select((wanted, index) => repair.Output(units[index], wanted))
                .Append(repair.Last)
                .Select(Vector512.ToScalar),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Repair Balance(ReadOnlySpan<Lanes> points)
    {
        Lanes rest = All(demand),
            roomAbove = Lanes.Zero,
            roomBelow = Lanes.Zero;
        for (var index = 0; index < points.Length; index++)
        {
            var unit = units[index];
            var output = unit.Limit(points[index]);
            rest -= output;
            roomAbove += All(unit.Max) - output;
            roomBelow += output - All(unit.Min);
        }

        var last = units[^1].Limit(rest);
        var isShort = Vector512.GreaterThan(rest, last);
        var room = Select(isShort, roomAbove, roomBelow);
        return new(
            last,
            isShort,
            Select(Vector512.GreaterThan(room, Lanes.Zero), Vector512.Abs(rest - last) / room, Lanes.Zero)
        );
    }

    /// <summary>The last unit's output, and the share of the way to their upper or lower limits that the others move.</summary>
    private readonly record struct Repair(Lanes Last, Lanes IsShort, Lanes Share)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Output(GeneratingUnit unit, Lanes wanted)
        {
            var output = unit.Limit(wanted);
            return unit.Limit(Fma(Share, Select(IsShort, All(unit.Max), All(unit.Min)) - output, output));
        }
    }
}
