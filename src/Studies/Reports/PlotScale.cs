using OxyPlot;
using OxyPlot.Axes;

namespace Dunlin.Studies;

/// <summary>One axis of a plot. OxyPlot gets only modest numbers from it, however huge, tiny or alike the data are.</summary>
internal sealed class PlotScale
{
    private readonly IReadOnlyList<string> _names;
    private readonly bool _hasZero;
    private readonly double _unit = 1,
        _low,
        _high,
        _step = double.NaN;

    public PlotScale(IEnumerable<double> numbers, IReadOnlyList<string> names, bool allowsLog)
    {
        _names = names;
        double[] finite =
        [
            .. numbers
                .Where(double.IsFinite)
                .Concat(names.Count > 0 ? [-0.5, names.Count - 0.5] : [])
                .DefaultIfEmpty(0),
        ];
        var (min, max, least) = (
            finite.Min(),
            finite.Max(),
            finite.Where(number => number > 0).DefaultIfEmpty(double.MaxValue).Min()
        );
        (IsLogarithmic, _hasZero) = (allowsLog && min >= 0 && max / least >= 100, min == 0);
        if (IsLogarithmic)
        {
            // An exact 0 gets a tick of its own, below the others.
            _step = Math.Ceiling((Math.Log10(max) - Math.Log10(least)) / 6);
            (_low, _high) = (
                _hasZero ? (Math.Floor(Math.Log10(least) / _step) - 1) * _step : Math.Log10(least),
                Math.Log10(max)
            );
            return;
        }

        if (names.Count == 0 && Math.Max(-min, max) is > 0 and var largest)
            _unit = Math.Pow(10, Math.Max(-307, Math.Floor(Math.Log10(largest))));
        (_low, _high) = (min / _unit, max / _unit);
        if (_high - _low < 1e-11)
            (_low, _high) = (_low - 1, _high + 1);
    }

    public bool IsLogarithmic { get; }

    public double Place(double number) =>
        !IsLogarithmic ? number / _unit
        : number == 0 ? _low
        : Math.Log10(number);

    public LinearAxis Axis(AxisPosition position, string label)
    {
        var (isLevel, isNamed) = (position == AxisPosition.Bottom, _names.Count > 0);
        var margin = isNamed ? 0 : (_high - _low) * 0.03;
        var longest = isNamed
            ? Math.Min(24, _names.Max(name => name.Length))
            : Label(_low + ((_high - _low) / 3)).Length;
        var isSlanted = isLevel && isNamed && longest > 4 && longest * _names.Count > 50;
        return new()
        {
            Position = position,
            Title = SvgCanvas.Literal(label, isLevel ? 52 : 30) + (IsLogarithmic ? " (log scale)" : ""),
            ClipTitle = false,
            Minimum = _low - margin,
            Maximum = _high + margin,
            MajorStep = isNamed ? Math.Ceiling(_names.Count / (isLevel ? 14.0 : 40)) : _step,
            IntervalLength = isLevel ? Math.Max(60, longest * 9) : 30,
            Angle = isSlanted ? -40 : 0,
            LabelFormatter = Label,
            AxisTitleDistance = 8,
            TickStyle = TickStyle.None,
            MinorTickSize = 0,
            MajorGridlineStyle = isNamed ? LineStyle.None : LineStyle.Solid,
            MajorGridlineColor = OxyColor.FromAColor(30, OxyColors.Black),
        };
    }

    private string Label(double place)
    {
        if (_names.Count > 0)
            return SvgCanvas.Literal(_names.ElementAtOrDefault((int)Math.Round(place)) ?? "", 24);
        if (IsLogarithmic)
            return _hasZero && place < _low + 0.5 ? "0"
                : Math.Abs(place) < 3.5 ? Markup.Number(Math.Pow(10, Math.Round(place)))
                : $"1e{Markup.Number(Math.Round(place))}";
        var decimals = Math.Clamp(2 - (int)Math.Floor(Math.Log10(_high - _low)), 0, 14);
        var number = (Math.Round(place, decimals) * _unit) + 0;
        return double.IsFinite(number) ? Markup.Number(number, Math.Max(6, decimals + 1)) : "";
    }
}
