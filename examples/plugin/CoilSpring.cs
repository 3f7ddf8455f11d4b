using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Springs;

/// <summary>The lightest coil spring that carries its load: Belegundu and Arora's design problem, in inches.</summary>
public sealed class CoilSpring()
    : Problem(
        [
            Variable.Continuous("wire", 0.05, 2),
            Variable.Continuous("diameter", 0.25, 1.3),
            Variable.Continuous("coils", 2, 15),
        ],
        [new Objective("weight")],
        [new Constraint("deflection"), new Constraint("shear"), new Constraint("surge"), new Constraint("width")]
    )
{
    /// <inheritdoc/>
    public override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        var (wire, diameter, coils) = (point[0], point[1], point[2]);
        if (wire >= diameter)
            return Outcome.Failed("the wire is too thick to be wound");
        var (square, cube) = (wire * wire, wire * wire * wire);
        return new(
            [(coils + 2) * diameter * square],
            [
                1 - (diameter * diameter * diameter * coils / (71785 * square * square)),
                (diameter * ((4 * diameter) - wire) / (12566 * cube * (diameter - wire))) + (1 / (5108 * square)) - 1,
                1 - (140.45 * wire / (diameter * diameter * coils)),
                ((diameter + wire) / 1.5) - 1,
            ]
        );
    }

    /// <inheritdoc/>
    public override JsonObject Describe(ReadOnlySpan<double> point) => new() { ["index"] = point[1] / point[0] };
}
