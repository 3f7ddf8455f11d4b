using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>The most power, in kW, that a spark-ignition engine gives without knocking. It is calibrated to Ratnaweera et al.'s figures, and not validated on an engine.</summary>
internal sealed class EngineProblem() : Problem(Ranges, [new("power", Goal.Maximize)], [new("knock integral below 1")])
{
    // The share of its power that the paper leaves a design that knocks.
    private const double KnockPenalty = 0.2;

    private static readonly Variable[] Ranges =
    [
        Variable.Continuous("compression", 5, 15),
        Variable.Continuous("equivalence", 0.5, 1.5),
        Variable.Continuous("spark", -10, 30),
        Variable.Continuous("inlet-open", 0, 50),
        Variable.Continuous("inlet-duration", 180, 280),
        Variable.Continuous("exhaust-open", 30, 110),
        Variable.Continuous("exhaust-duration", 230, 320),
    ];

    public static Builtin Builtin { get; } =
        new(
            "engine",
            "The design of a spark-ignition engine that gives the most power without knock",
            [],
            _ => new EngineProblem()
        );

    public static EngineDesign Design(ReadOnlySpan<double> point) =>
        new(point[0], point[1], point[2], point[3], point[4], point[5], point[6]);

    public override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        for (var index = 0; index < Ranges.Length; index++)
        {
            if (!(point[index] >= Ranges[index].Min && point[index] <= Ranges[index].Max))
                return Outcome.Failed($"'{Ranges[index].Name}' is outside the range in which the model holds");
        }

        var cycle = new EngineCycle(Design(point)).Run();
        return new(
            [cycle.Power / 1000 * (cycle is { Knock: >= 1, Power: > 0 } ? KnockPenalty : 1)],
            [cycle.Knock - Math.BitDecrement(1.0)]
        );
    }

    public override JsonObject Describe(ReadOnlySpan<double> point)
    {
        var cycle = new EngineCycle(Design(point)).Run();
        return new()
        {
            ["power"] = cycle.Power / 1000,
            ["knock"] = cycle.Knock,
            ["peakPressureBar"] = cycle.PeakPressure / 1e5,
            ["peakTemperatureK"] = cycle.PeakTemperature,
            ["indicatedEfficiency"] = cycle.Work / cycle.Released,
        };
    }
}
