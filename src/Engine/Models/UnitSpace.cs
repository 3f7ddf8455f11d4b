namespace Dunlin.Engine;

/// <summary>
/// The space in which models are fitted. Each variable that is not fixed is one axis. A number runs from 0 to 1, on its
/// own scale. A choice is the index of its value, and any two of its values are a distance of 1 apart.
/// </summary>
internal sealed class UnitSpace
{
    private const int FewValues = 8;

    private readonly IReadOnlyList<Variable> _variables;
    private readonly Axis[] _axes;

    public UnitSpace(IReadOnlyList<Variable> variables)
    {
        _variables = variables;
        _axes = [.. variables.Select((variable, place) => new Axis(variable, place)).Where(axis => axis.Values > 1)];
        Ordered = [.. Enumerable.Range(0, Dimension).Where(axis => !IsChoice(axis))];
        Choices = [.. Enumerable.Range(0, Dimension).Where(IsChoice)];
        Continuous = [.. Ordered.Where(axis => !IsDiscrete(axis))];
        Discrete = [.. Enumerable.Range(0, Dimension).Where(IsDiscrete)];
    }

    public int Dimension => _axes.Length;

    /// <summary>The axes that are not choices.</summary>
    public int[] Ordered { get; }

    public int[] Choices { get; }

    public int[] Continuous { get; }

    /// <summary>The axes that are stepped or choices.</summary>
    public int[] Discrete { get; }

    public static double SquaredDistance(double[] first, double[] second)
    {
        var sum = 0.0;
        for (var axis = 0; axis < first.Length; axis++)
        {
            var difference = first[axis] - second[axis];
            var square = difference * difference;
            sum += square < 1 ? square : 1;
        }

        return sum;
    }

    public static double Distance(double[] first, double[] second) => Math.Sqrt(SquaredDistance(first, second));

    /// <summary>The first place less the second, along some axes.</summary>
    public static double[] Between(double[] first, double[] second, int[] axes)
    {
        var step = new double[axes.Length];
        for (var place = 0; place < step.Length; place++)
            step[place] = first[axes[place]] - second[axes[place]];
        return step;
    }

    public bool IsChoice(int axis) => _axes[axis].Variable.Choices.Count > 0;

    public bool IsDiscrete(int axis) => double.IsFinite(_axes[axis].Values);

    /// <summary>Whether each value of an axis deserves a look of its own, as those of a choice do.</summary>
    public bool HasFewValues(int axis) => IsChoice(axis) || _axes[axis].Values <= FewValues;

    public bool HaveSameChoices(double[] first, double[] second)
    {
        foreach (var axis in Choices)
        {
            if (first[axis] != second[axis])
                return false;
        }

        return true;
    }

    public double[] UnitOf(IReadOnlyList<double> point) => [.. _axes.Select(axis => axis.UnitOf(point[axis.Place]))];

    /// <summary>The nearest point that the variables can take.</summary>
    public double[] PointAt(double[] unit)
    {
        var point = RelaxedPointAt(unit);
        foreach (var axis in Discrete)
            point[_axes[axis].Place] = _axes[axis].Variable.Nearest(point[_axes[axis].Place]);
        return point;
    }

    /// <summary>The point, with stepped variables left between their steps.</summary>
    public double[] RelaxedPointAt(double[] unit)
    {
        double[] point = [.. _variables.Select(variable => variable.Min)];
        for (var axis = 0; axis < unit.Length; axis++)
            point[_axes[axis].Place] = _axes[axis].ValueAt(unit[axis]);
        return point;
    }

    /// <summary>The nearest place on an axis that its variable can take.</summary>
    public double Snap(int axis, double unit)
    {
        if (!IsDiscrete(axis))
            return Math.Clamp(unit, 0, 1);
        var along = _axes[axis];
        return along.UnitOf(along.Variable.Nearest(along.ValueAt(unit)));
    }

    public double[] Snap(double[] unit) => [.. unit.Select((place, axis) => Snap(axis, place))];

    /// <summary>
    /// The next value of a discrete axis, which at an end is on the other side. For a choice it is any other value.
    /// </summary>
    public double Neighbour(int axis, double unit, bool isUpwards, RandomStream random)
    {
        var along = _axes[axis];
        if (IsChoice(axis))
            return (unit + 1 + random.Below((int)along.Values - 1)) % along.Values;
        var step = unit <= 0 || (unit < 1 && isUpwards) ? along.Variable.Step : -along.Variable.Step;
        return along.UnitOf(along.Variable.Nearest(along.ValueAt(unit) + step));
    }

    /// <summary>
    /// The place at which a share of an axis's values lie below. The ends of a grid get the same share as its other
    /// values.
    /// </summary>
    public double Quantile(int axis, double share)
    {
        var values = _axes[axis].Values;
        if (IsChoice(axis))
            return Math.Min(values - 1, Math.Floor(share * values));
        var step = 1 / (values - 1);
        return Snap(axis, (share * (1 + step)) - (step / 2));
    }

    public double[] Draw(RandomStream random) => [.. _axes.Select((_, axis) => Quantile(axis, random.Uniform()))];

    /// <summary>
    /// A place on an axis about a shift from another. A discrete axis moves by at least one step, and a choice to any
    /// other value.
    /// </summary>
    public double Shifted(int axis, double unit, double shift, RandomStream random)
    {
        var shifted = IsChoice(axis) ? unit : Snap(axis, unit + shift);
        return IsDiscrete(axis) && shifted == unit ? Neighbour(axis, unit, isUpwards: shift > 0, random) : shifted;
    }

    private sealed class Axis
    {
        private readonly double _last;
        private readonly double _low;
        private readonly double _range;

        public Axis(Variable variable, int place)
        {
            Variable = variable;
            Place = place;
            _last = variable.Nearest(variable.Max);
            _low = OnScale(variable.Min);
            _range = OnScale(_last) - _low;
            Values = variable switch
            {
                { Choices.Count: > 0 } => variable.Choices.Count,
                { Step: > 0 } => Math.Round((_last - variable.Min) / variable.Step) + 1,
                _ => _range > 0 ? double.PositiveInfinity : 1,
            };
        }

        public Variable Variable { get; }

        /// <summary>The variable's place in a point.</summary>
        public int Place { get; }

        /// <summary>How many values it has.</summary>
        public double Values { get; }

        public double UnitOf(double value) =>
            Variable.Choices.Count > 0
                ? Variable.Choices.TakeWhile(choice => choice != value).Count()
                : Math.Clamp((OnScale(value) - _low) / _range, 0, 1);

        public double ValueAt(double unit)
        {
            if (Variable.Choices.Count > 0)
                return Variable.Choices[(int)unit];
            if (!(unit > 0))
                return Variable.Min;
            if (unit >= 1)
                return _last;
            var onScale = _low + (unit * _range);
            return Math.Clamp(Variable.IsLogarithmic ? LaneMath.Exp(onScale) : onScale, Variable.Min, _last);
        }

        private double OnScale(double value) => Variable.IsLogarithmic ? LaneMath.Log(value) : value;
    }
}
