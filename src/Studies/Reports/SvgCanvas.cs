using System.Globalization;
using System.Text;
using OxyPlot;

namespace Dunlin.Studies;

/// <summary>What OxyPlot draws on. Its own exporter writes style attributes, which a content security policy forbids, and fixed colours.</summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    /// <summary>Splits OxyPlot's <c>^{</c> and <c>_{</c>, and is never drawn.</summary>
    private const string Guard = "\u0001";

    private readonly StringBuilder _svg = new();

    /// <summary>Text that OxyPlot draws as it is, on one line.</summary>
    public static string Literal(string text, int most) =>
        Markup.Clean(Markup.Shorten(text, most)).ReplaceLineEndings(" ").Replace("{", Guard + "{");

    public override string ToString() => _svg.ToString();

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        var dashes = dashArray is null
            ? ""
            : $" stroke-dasharray=\"{string.Join(' ', dashArray.Select(dash => Short(dash * thickness)))}\"";
        if (stroke.IsVisible() && thickness > 0)
            _svg.Append(
                CultureInfo.InvariantCulture,
                $"<polyline points=\"{Points(points)}\" fill=\"none\"{Stroke(stroke, thickness)}{dashes}/>"
            );
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[] dashArray,
        LineJoin lineJoin
    )
    {
        if (fill.IsVisible() || (stroke.IsVisible() && thickness > 0))
            _svg.Append(
                CultureInfo.InvariantCulture,
                $"<polygon points=\"{Points(points)}\"{Paint("fill", fill)}{Stroke(stroke, thickness)}/>"
            );
    }

    public override void DrawEllipse(
        OxyRect rect,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) =>
        _svg.Append(
            CultureInfo.InvariantCulture,
            $"<circle cx=\"{Short(rect.Center.X)}\" cy=\"{Short(rect.Center.Y)}\" r=\"{Short(rect.Width / 2)}\"{Paint("fill", fill)}/>"
        );

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        if (string.IsNullOrEmpty(text))
            return;
        var anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Right => "end",
            _ => "middle",
        };
        var drop =
            fontSize
            * verticalAlignment switch
            {
                VerticalAlignment.Top => 0.95,
                VerticalAlignment.Bottom => -0.25,
                _ => 0.35,
            };
        var turn = rotation == 0 ? "" : $" transform=\"rotate({Short(rotation)} {Short(p.X)} {Short(p.Y)})\"";
        var weight = fontWeight > FontWeights.Normal ? $" font-weight=\"600\" font-size=\"{Short(fontSize)}\"" : "";
        _svg.Append(
            CultureInfo.InvariantCulture,
            $"<text x=\"{Short(p.X)}\" y=\"{Short(p.Y + drop)}\" text-anchor=\"{anchor}\"{turn}{weight}>{Markup.Escape(text.Replace(Guard, ""))}</text>"
        );
    }

    // The reader's font is unknown, so this errs on the wide side.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(
            fontSize
                * (text ?? "").Sum(letter =>
                    letter >= '\u2E80' ? 1
                    : char.IsUpper(letter) || letter is 'm' or 'w' ? 0.8
                    : 0.6
                ),
            fontSize * 1.25
        );

    // The axes span all the data, so nothing needs clipping, and plots on one page need no ids.
    protected override void SetClip(OxyRect clippingRectangle) { }

    protected override void ResetClip() { }

    private static string Short(double number) => Math.Round(number, 1).ToString(CultureInfo.InvariantCulture);

    private static string Points(IList<ScreenPoint> points) =>
        string.Join(' ', points.Select(point => $"{Short(point.X)},{Short(point.Y)}"));

    private static string Stroke(OxyColor colour, double thickness) =>
        colour.IsVisible() && thickness > 0 ? $"{Paint("stroke", colour)} stroke-width=\"{Short(thickness)}\"" : "";

    /// <summary>Black stands for the page's ink.</summary>
    private static string Paint(string part, OxyColor colour) =>
        colour.IsInvisible()
            ? $" {part}=\"none\""
            : $" {part}=\"{(colour is { R: 0, G: 0, B: 0 } ? "currentColor" : $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}")}\""
                + (colour.A == 255 ? "" : $" {part}-opacity=\"{Markup.Number(colour.A / 255.0, 2)}\"");
}
