using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A place in a text that takes the value of a variable, of a constant or of the seed.</summary>
/// <param name="Written">As the text has it, with its braces.</param>
/// <param name="Name">Whose value it takes.</param>
/// <param name="Format">How the value is written; null for the shortest text that reads back exactly.</param>
internal sealed record Placeholder(string Written, string Name, PrintfFormat? Format)
{
    public Variable? Variable { get; init; }

    /// <summary>The place of <see cref="Variable"/> in a point.</summary>
    public int Index { get; init; }

    public Constant? Constant { get; init; }

    public double ValueAt(double[] point, int? seed) =>
        Variable is not null ? point[Index] : Constant?.Value ?? seed ?? Noise.FixedSeed;

    public string TextOf(double value) =>
        Format switch
        {
            null => PlainTextOf(value),
            { IsForText: true } => Format.Of(PlainTextOf(value)),
            _ => Format.Of(value),
        };

    /// <summary>Why a value cannot be written here, or null. One that spills into the next field would be misread.</summary>
    public string? Objection(double value)
    {
        if (Format is { IsForWholeNumbers: true } && !double.IsInteger(value))
            return "is not a whole number";
        return Format?.Fits(TextOf(value)) == false ? "does not fit the width" : null;
    }

    private string PlainTextOf(double value) => Variable is null ? PointText.Of(value) : PointText.Of(Variable, value);
}
