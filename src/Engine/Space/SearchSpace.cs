using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>
/// The continuous box in which algorithms move, and how a position in it becomes a point of the problem. A log scale is
/// searched by its logarithm and a grid is rounded to. A choice gets a coordinate for each of its values, of which
/// the highest wins, so that the order in which they were listed is no distance.
/// </summary>
internal sealed class SearchSpace
{
    private readonly Variable[] _variables;
    private readonly Grid[] _grids;

    public SearchSpace(IReadOnlyList<Variable> variables)
    {
        _variables = [.. variables];
        _grids = [.. variables.Select(Grid.Of)];
        IsPlain = variables.All(variable => variable is { Step: 0, IsLogarithmic: false, Choices.Count: 0 });
        (Low, High) = Box(double.NegativeInfinity, double.PositiveInfinity);
    }

    public IReadOnlyList<Variable> Variables => _variables;

    /// <summary>Whether a position is a point as it stands.</summary>
    public bool IsPlain { get; }

    public double[] Low { get; }

    public double[] High { get; }

    public int Dimension => Low.Length;

    /// <summary>The part of the box in which every numeric variable is as near to a range as its bounds allow.</summary>
    public (double[] Low, double[] High) Box(double min, double max)
    {
        List<double> low = [], high = [];
        foreach (var (variable, grid) in _variables.Zip(_grids))
        {
            low.AddRange(variable.Choices.Select(_ => 0.0));
            high.AddRange(variable.Choices.Select(_ => 1.0));
            if (variable.Choices.Count > 0)
                continue;

            // Half a step on either side gives the ends of a grid the same share as its other values.
            var from = Math.Clamp(min, variable.Min, grid.Last);
            var to = Math.Clamp(max, variable.Min, grid.Last) + (variable.Step / 2);
            low.Add(variable.IsLogarithmic ? LaneMath.Log(Math.Max(from - (variable.Step / 2), from / 2)) : from - (variable.Step / 2));
            high.Add(variable.IsLogarithmic ? LaneMath.Log(to) : to);
        }

        return ([.. low], [.. high]);
    }

    public double[] Encode(IReadOnlyList<double> point) =>
    [
        .. _variables.SelectMany((variable, index) => variable.Choices.Count > 0
            ? variable.Choices.Select(choice => choice == point[index] ? 0.75 : 0.25)
            : [variable.IsLogarithmic ? LaneMath.Log(point[index]) : point[index]]),
    ];

    public void Decode(ReadOnlySpan<Lanes> positions, Span<Lanes> points)
    {
        var column = 0;
        for (var index = 0; index < _variables.Length; index++)
        {
            var variable = _variables[index];
            var width = Math.Max(1, variable.Choices.Count);
            points[index] = variable.Choices.Count > 0
                ? Choose(variable.Choices, positions.Slice(column, width))
                : Number(variable, _grids[index], positions[column], column);
            column += width;
        }
    }

    private static Lanes Choose(IReadOnlyList<double> choices, ReadOnlySpan<Lanes> keys)
    {
        var (highest, chosen) = (keys[0], LaneMath.All(choices[0]));
        for (var choice = 1; choice < keys.Length; choice++)
        {
            chosen = LaneMath.Select(Vector512.GreaterThan(keys[choice], highest), LaneMath.All(choices[choice]), chosen);
            highest = LaneMath.Max(keys[choice], highest);
        }

        return chosen;
    }

    private Lanes Number(Variable variable, Grid grid, Lanes position, int column)
    {
        var (min, max) = (LaneMath.All(variable.Min), LaneMath.All(grid.Last));
        var value = position;
        if (variable.IsLogarithmic)
        {
            // exp(log(bound)) may miss the bound by a rounding error.
            value = LaneMath.Clamp(LaneMath.Exp(position), min, max);
            value = LaneMath.Select(Vector512.LessThanOrEqual(position, LaneMath.All(Low[column])), min, value);
            value = LaneMath.Select(Vector512.GreaterThanOrEqual(position, LaneMath.All(High[column])), max, value);
        }

        return variable.Step == 0 ? value : LaneMath.Clamp(grid.At(Vector512.Round((value - min) / variable.Step)), min, max);
    }

    /// <summary>A grid counted in units of its last decimal place, so that three steps of 0.1 give exactly 0.3.</summary>
    private readonly record struct Grid(double First, double Step, double Scale, double Last)
    {
        public static Grid Of(Variable variable)
        {
            if (variable.Step == 0)
                return new(0, 0, 1, variable.Max);
            var grid = new Grid(variable.Min, variable.Step, 1, 0);
            for (var scale = 1.0; scale <= 1e15; scale *= 10)
            {
                var (first, step) = (Math.Round(variable.Min * scale), Math.Round(variable.Step * scale));
                if (first / scale == variable.Min && step / scale == variable.Step)
                {
                    grid = new(first, step, scale, 0);
                    break;
                }
            }

            var steps = Math.Floor(((variable.Max - variable.Min) / variable.Step) + 1e-9);
            return grid with { Last = Math.Min(variable.Max, grid.At(LaneMath.All(steps)).ToScalar()) };
        }

        // Adding 0 turns -0 into 0.
        public Lanes At(Lanes steps) => (((steps * Step) + LaneMath.All(First)) / Scale) + Lanes.Zero;
    }
}
