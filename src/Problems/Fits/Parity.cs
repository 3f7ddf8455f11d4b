using Dunlin.Engine;

namespace Dunlin.Problems;

internal static class Parity
{
    /// <summary>Predictions against what was measured, with the line on which a perfect model's would lie.</summary>
    public static Picture Of(string quantity, params Series[] rows)
    {
        double[] ends = [rows.SelectMany(series => series.X).Min(), rows.SelectMany(series => series.X).Max()];
        return new(
            "Predicted against measured",
            $"measured {quantity}",
            $"predicted {quantity}",
            [new("equal", Mark.Limit, ends, ends), .. rows.Where(series => series.X.Count > 0)]
        );
    }
}
