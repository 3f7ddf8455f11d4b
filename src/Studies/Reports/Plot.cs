using Dunlin.Engine;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using static System.FormattableString;
using Series = Dunlin.Engine.Series;

namespace Dunlin.Studies;

/// <summary>Draws a <see cref="Picture"/> as SVG that serves both inside a page and as a file.</summary>
internal static class Plot
{
    /// <summary>The most points in a plot. Beyond it they are thinned, and the plot says so.</summary>
    public const int MostPoints = 4000;

    /// <summary>How every plot begins.</summary>
    public const string Opening = "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\"";

    private const int Width = 480,
        MostSeries = 200,
        MostInLegend = 12;

    // Okabe and Ito's colours, without the yellow. page.css lightens the blue for dark pages.
    private static readonly OxyColor[] Colours =
    [
        .. "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #808080".Split(' ').Select(OxyColor.Parse),
    ];
    private static readonly double[]?[] Dashes = [null, [4, 1.5], [1, 1.5], [5, 1.5, 1, 1.5], [8, 2]];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    /// <summary>Series of one name share a colour and an entry in the legend. Points that are not finite are left out.</summary>
    public static string Svg(Picture picture)
    {
        List<Series> all = [.. picture.Series.Take(MostSeries)];
        var share = Math.Min(1, MostPoints / (1.0 + all.Sum(series => (long)series.X.Count)));
        List<Piece[]> pieces = [.. all.Select(series => Pieces(series, share))];
        var corners = pieces.SelectMany(each => each).ToList();
        var x = new PlotScale(
            corners.SelectMany(piece => new[] { piece.X0, piece.X1 }),
            picture.XNames,
            picture.AllowsLogX
        );
        var y = new PlotScale(
            corners.SelectMany(piece => new[] { piece.Y0, piece.Y1 }),
            picture.YNames,
            picture.AllowsLogY
        );
        var model = new PlotModel
        {
            Title = SvgCanvas.Literal(picture.Title, 52),
            Subtitle =
                corners.Count == 0 ? "nothing to show"
                : share < 1 || all.Count < picture.Series.Count ? "thinned to fit"
                : null,
            TitleFontSize = 14,
            TitlePadding = 2,
            SubtitleFontSize = 12,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            PlotAreaBorderColor = OxyColor.FromAColor(110, OxyColors.Black),
            PlotAreaBorderThickness = new(1, 0, 0, 1),
            Padding = new(4, 4, 14, 4),
            Axes = { x.Axis(AxisPosition.Bottom, picture.XLabel), y.Axis(AxisPosition.Left, picture.YLabel) },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomLeft,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendSymbolLength = 24,
                    LegendItemSpacing = 12,
                    LegendMargin = 2,
                    LegendPadding = 2,
                },
            },
        };

        List<string> names =
        [
            .. all.Where(series => series.Mark != Mark.Limit).Select(series => series.Name).Distinct(),
        ];
        List<string> listed =
        [
            .. all.Select(series => series.Name)
                .Where(name => name.Length > 0)
                .Except(picture.YNames)
                .Take(MostInLegend),
        ];
        foreach (var (index, series) in all.Index())
        {
            var drawn = Drawn(
                series.Mark,
                names.IndexOf(series.Name),
                [
                    .. pieces[index]
                        .Select(piece => new Piece(
                            x.Place(piece.X0),
                            y.Place(piece.Y0),
                            x.Place(piece.X1),
                            y.Place(piece.Y1)
                        )),
                ]
            );
            if (listed.Contains(series.Name) && all.FindLastIndex(other => other.Name == series.Name) == index)
                drawn.Title = SvgCanvas.Literal(series.Name, 40);
            model.Series.Add(drawn);
        }

        var height =
            Math.Max(300, 90 + (16 * Math.Min(40, picture.YNames.Count)))
            + (16 * Math.Ceiling(listed.Sum(name => Math.Min(40, name.Length) + 7) / 48.0));
        var canvas = new SvgCanvas();
        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(canvas, new(0, 0, Width, height));
        if (model.GetLastPlotException() is { } error)
            throw new InvalidOperationException(error.Message, error);
        return Invariant(
                $"""{Opening} role="img" viewBox="0 0 {Width} {height}" font-family="system-ui, sans-serif" font-size="12" fill="currentColor" stroke-linejoin="round">"""
            ) + $"<title>{Markup.Escape(Markup.Shorten(picture.Title, 300))}</title>{canvas}</svg>";
    }

    /// <summary>At most so many items, evenly spread, with the first and the last.</summary>
    public static IEnumerable<T> Thin<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most
            ? items
            : Enumerable
                .Range(0, most)
                .Select(index => items[(int)((long)index * (items.Count - 1) / Math.Max(1, most - 1))]);

    private static Piece[] Pieces(Series series, double share)
    {
        int[] places =
        [
            .. Thin(
                [.. Enumerable.Range(0, Math.Min(series.X.Count, series.Y.Count))],
                Math.Max(2, (int)Math.Ceiling(series.X.Count * share))
            ),
        ];
        double[] centres = series.Mark is Mark.Bars or Mark.Spans
            ?
            [
                .. places
                    .Select(place => (series.Mark == Mark.Bars ? series.X : series.Y)[place])
                    .Where(double.IsFinite)
                    .Distinct()
                    .Order(),
            ]
            : [];
        var half = 0.38 * centres.Zip(centres.Skip(1), (low, high) => high - low).DefaultIfEmpty(1).Min();
        if (centres.All(double.IsInteger) && share == 1)
            half = 0.38;
        return
        [
            .. places
                .Select(place =>
                {
                    var (x, y, from) = (series.X[place], series.Y[place], series.From.ElementAtOrDefault(place));
                    return series.Mark switch
                    {
                        Mark.Bars => new Piece(x - half, from, x + half, y),
                        Mark.Spans => new Piece(from, y - half, x, y + half),
                        _ => new Piece(x, series.Mark == Mark.Band ? from : y, x, y),
                    };
                })
                .Where(piece =>
                    double.IsFinite(piece.X0)
                    && double.IsFinite(piece.Y0)
                    && double.IsFinite(piece.X1)
                    && double.IsFinite(piece.Y1)
                ),
        ];
    }

    private static OxyPlot.Series.Series Drawn(Mark mark, int look, Piece[] pieces)
    {
        var colour = mark == Mark.Limit ? OxyColor.FromAColor(170, OxyColors.Black) : Colours[look % Colours.Length];
        var ends = pieces.Select(piece => new DataPoint(piece.X1, piece.Y1));
        switch (mark)
        {
            case Mark.Bars or Mark.Spans:
                var bars = new RectangleBarSeries
                {
                    FillColor = OxyColor.FromAColor(80, colour),
                    StrokeColor = colour,
                    StrokeThickness = 0.8,
                };
                foreach (var piece in pieces)
                    bars.Items.Add(new(piece.X0, piece.Y0, piece.X1, piece.Y1));
                return bars;
            case Mark.Band:
                var band = new AreaSeries
                {
                    Fill = OxyColor.FromAColor(45, colour),
                    Color = OxyColors.Transparent,
                    Color2 = OxyColors.Transparent,
                    StrokeThickness = 0,
                };
                band.Points.AddRange(ends);
                band.Points2.AddRange(pieces.Select(piece => new DataPoint(piece.X0, piece.Y0)));
                return band;
            default:
                var line =
                    mark == Mark.Dots || pieces.Length == 1
                        ? new LineSeries
                        {
                            LineStyle = LineStyle.None,
                            Color = OxyColors.Transparent,
                            MarkerType = Markers[Math.Max(0, look) % Markers.Length],
                            MarkerSize = pieces.Length switch
                            {
                                1 => 5,
                                > 100 => 2,
                                _ => 3,
                            },
                            MarkerFill = OxyColor.FromAColor(190, colour),
                        }
                        : new LineSeries
                        {
                            Color = colour,
                            StrokeThickness = mark == Mark.Limit ? 1.2 : 1.8,
                            Dashes = mark == Mark.Limit ? [5, 4] : Dashes[look % Dashes.Length],
                            MinimumSegmentLength = 1,
                        };
                line.Points.AddRange(ends);
                return line;
        }
    }

    /// <summary>Two corners of a bar, the two ends of a band at one place, or a point twice.</summary>
    private readonly record struct Piece(double X0, double Y0, double X1, double Y1);
}
