using Dunlin.Engine;

namespace Dunlin.Problems;

internal static class Loading
{
    /// <summary>Each generator's output within its range.</summary>
    public static Picture Of(
        string axis,
        IReadOnlyList<(string Name, double Min, double Max, double Output)> generators
    )
    {
        double[] places = [.. generators.Select((_, index) => (double)index)];
        return new(
            "Generator loading",
            axis,
            "power (MW)",
            [
                new("range", Mark.Bars, places, [.. generators.Select(generator => generator.Max)])
                {
                    From = [.. generators.Select(generator => generator.Min)],
                },
                new("output", Mark.Dots, places, [.. generators.Select(generator => generator.Output)]),
            ]
        )
        {
            XNames = [.. generators.Select(generator => generator.Name)],
        };
    }
}
