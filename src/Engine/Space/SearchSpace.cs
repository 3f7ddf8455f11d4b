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
        var next = 0;
        Columns =
        [
            .. variables
                .Select(variable => Math.Max(1, variable.Choices.Count))
                .Select(count => ((next += count) - count, count)),
        ];
        Grains = [.. Columns.SelectMany((columns, index) => Enumerable.Repeat(Grain(index), columns.Count))];
        Size = Enumerable.Range(0, _variables.Length).Aggregate(1.0, (size, index) => size * Values(index));
    }

    public IReadOnlyList<Variable> Variables => _variables;

    /// <summary>Whether a position is a point as it stands.</summary>
    public bool IsPlain { get; }

    public double[] Low { get; }

    public double[] High { get; }

    public int Dimension => Low.Length;

    /// <summary>The coordinates of each variable.</summary>
    public (int First, int Count)[] Columns { get; }

    /// <summary>For each coordinate, about how far it must move to change the point; 0 where any move does.</summary>
    public double[] Grains { get; }

    /// <summary>How many points there are: infinitely many unless every variable is discrete or fixed.</summary>
    public double Size { get; }

    public static double OnGrid(Variable variable, double value)
    {
        var grid = Grid.Of(variable);
        return Math.Clamp(
            grid.At(LaneMath.All(Math.Round((value - variable.Min) / variable.Step))).ToScalar(),
            variable.Min,
            grid.Last
        );
    }

    /// <summary>The number of a point in a space of finite <see cref="Size"/>.</summary>
    public long IndexOf(double[] point)
    {
        var number = 0L;
        for (var index = _variables.Length - 1; index >= 0; index--)
        {
            var (variable, value) = (_variables[index], point[index]);
            var place =
                variable.Choices.Count > 0 ? variable.Choices.TakeWhile(choice => choice != value).Count()
                : variable.Step > 0 ? (long)Math.Round((value - variable.Min) / variable.Step)
                : 0;
            number = (number * (long)Values(index)) + Math.Min(place, (long)Values(index) - 1);
        }

        return number;
    }

    /// <summary>A position of the point with a number.</summary>
    public double[] PositionAt(long number) => Encode(CountedTo(number));

    /// <summary>The point with a number.</summary>
    public double[] PointAt(long number) =>
        [.. _variables.Zip(CountedTo(number), (variable, value) => variable.Nearest(value))];

    /// <summary>The point that one position stands for.</summary>
    public double[] Decode(double[] position)
    {
        var point = new Lanes[_variables.Length];
        Decode([.. position.Select(LaneMath.All)], point);
        return [.. point.Select(Vector512.ToScalar)];
    }

    private double[] CountedTo(long number) =>
        [
            .. _variables.Select(
                (variable, index) =>
                {
                    (number, var place) = Math.DivRem(number, (long)Values(index));
                    return variable.Choices.Count > 0
                        ? variable.Choices[(int)place]
                        : variable.Min + (place * variable.Step);
                }
            ),
        ];

    /// <summary>The part of the box in which every numeric variable is as near to a range as its bounds allow.</summary>
    public (double[] Low, double[] High) Box(double min, double max)
    {
        List<double> low = [],
            high = [];
        foreach (var (variable, grid) in _variables.Zip(_grids))
        {
            low.AddRange(variable.Choices.Select(_ => 0.0));
            high.AddRange(variable.Choices.Select(_ => 1.0));
            if (variable.Choices.Count > 0)
                continue;

            // Half a step on either side gives the ends of a grid the same share as its other values.
            var from = Math.Clamp(min, variable.Min, grid.Last);
            var to = Math.Clamp(max, variable.Min, grid.Last) + (variable.Step / 2);
            low.Add(
                variable.IsLogarithmic
                    ? LaneMath.Log(Math.Max(from - (variable.Step / 2), from / 2))
                    : from - (variable.Step / 2)
            );
            high.Add(variable.IsLogarithmic ? LaneMath.Log(to) : to);
        }

        return ([.. low], [.. high]);
    }

    public double[] Encode(IReadOnlyList<double> point) =>
        [
            .. _variables.SelectMany(
                (variable, index) =>
                    variable.Choices.Count > 0
                        ? variable.Choices.Select(choice => choice == point[index] ? 0.75 : 0.25)
                        : [variable.IsLogarithmic ? LaneMath.Log(point[index]) : point[index]]
            ),
        ];

    public void Decode(ReadOnlySpan<Lanes> positions, Span<Lanes> points)
    {
        var column = 0;
        for (var index = 0; index < _variables.Length; index++)
        {
            var variable = _variables[index];
            var width = Math.Max(1, variable.Choices.Count);
            points[index] =
                variable.Choices.Count > 0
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
            chosen = LaneMath.Select(
                Vector512.GreaterThan(keys[choice], highest),
                LaneMath.All(choices[choice]),
                chosen
            );
            highest = LaneMath.Max(keys[choice], highest);
        }

        return chosen;
    }

    private double Values(int index) =>
        _variables[index] switch
        {
            { Choices.Count: > 0 and var choices } => choices,
            { Step: > 0 } stepped => Math.Round((_grids[index].Last - stepped.Min) / stepped.Step) + 1,
            var variable => variable.Min == variable.Max ? 1 : double.PositiveInfinity,
        };

    private double Grain(int index) =>
        _variables[index].Choices.Count > 0
            ? 0.5
            : (High[Columns[index].First] - Low[Columns[index].First]) / Values(index);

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

        return variable.Step == 0
            ? value
            : LaneMath.Clamp(grid.At(Vector512.Round((value - min) / variable.Step)), min, max);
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
