using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>A coordinate whose allowed values are evenly spaced. Those of a choice have no order, and those on a log scale no even spacing.</summary>
internal readonly record struct GridAxis(int Column, double First, double Step, double Steps)
{
    public bool IsBit => this is { First: 0, Step: 1, Steps: 1 };

    public static IEnumerable<GridAxis> Of(SearchSpace space)
    {
        var column = 0;
        foreach (var variable in space.Variables)
        {
            // The box reaches half a step beyond each end of the grid.
            if (variable is { Step: > 0, IsLogarithmic: false })
                yield return new(
                    column,
                    variable.Min,
                    variable.Step,
                    Math.Round((space.High[column] - space.Low[column]) / variable.Step) - 1
                );
            column += Math.Max(1, variable.Choices.Count);
        }
    }

    public Lanes Nearest(Lanes x) =>
        All(First) + (Clamp(Vector512.Round((x - All(First)) / Step), Lanes.Zero, All(Steps)) * Step);
}
