using System.Xml.Linq;
using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

public class PlotTests
{
    [Theory]
    [InlineData]
    [InlineData(0.0)]
    [InlineData(7.0, 7.0)]
    [InlineData(1.0, 1.0000000000000002)]
    [InlineData(1.0, 1.0000000001)]
    [InlineData(double.MinValue, double.MaxValue)]
    [InlineData(double.MaxValue, double.MaxValue)]
    [InlineData(0.0, double.Epsilon)]
    [InlineData(0.0, double.Epsilon, double.MaxValue)]
    [InlineData(double.NaN, 1.0, double.PositiveInfinity, 2.0)]
    public void Any_numbers_give_a_sound_plot(params double[] numbers)
    {
        foreach (var mark in Enum.GetValues<Mark>())
        {
            foreach (var log in new[] { false, true })
            {
                var svg = Plot.Svg(
                    new("t", "x", "y", [new("s", mark, numbers, numbers)]) { AllowsLogX = log, AllowsLogY = log }
                );
                Assert.Equal("img", XElement.Parse(svg).Attribute("role")!.Value);
                Assert.DoesNotMatch("NaN|Infinity|∞|style=", svg);
            }
        }
    }

    [Fact]
    public void Text_stays_text()
    {
        const string Name = "<b>&\"a^{2}_{i}";
        var texts = Texts(
            new(Name, Name, Name + "\0\ud800", [new(Name, Mark.Line, [0, 1], [0, 1])]) { XNames = [Name + "!", "b"] }
        );
        Assert.Equal(3, texts.Count(text => text == Name));
        Assert.Contains(Name + "!", texts);
        Assert.Contains(Name + "\ufffd\ufffd", texts);
    }

    [Fact]
    public void A_log_axis_keeps_an_exact_zero() =>
        Assert.Equal(
            ["0", "0.01", "0.1", "1", "10", "y (log scale)"],
            Texts(new("", "", "y", [new("", Mark.Line, [0, 0, 0], [10, 0.01, 0])]) { AllowsLogY = true, XNames = [""] })
                .Order(StringComparer.Ordinal)
        );

    [Fact]
    public void Many_points_are_thinned_and_the_plot_says_so()
    {
        double[] numbers = [.. Enumerable.Range(0, 100_000).Select(number => (double)number)];
        var svg = Plot.Svg(new("t", "x", "y", [new("", Mark.Dots, numbers, numbers)]));
        Assert.Equal(Plot.MostPoints, svg.Split("<circle").Length - 1);
        Assert.Contains("thinned", svg);
    }

    [Theory]
    [InlineData(Goal.Minimize, 8, 5)]
    [InlineData(Goal.Maximize, 6, 5)]
    public void Convergence_counts_a_trial_without_a_value_as_the_worst(Goal goal, double first, double last)
    {
        var median = ConvergencePicture
            .Of(
                new(Goal: goal),
                [
                    (
                        "a",
                        [
                            [new(1, 8)],
                            [new(1, 6), new(50, 5)],
                            [new(100, 1)],
                        ]
                    ),
                ]
            )
            .Series[^1];
        Assert.Equal((1, first, 100, last), (median.X[0], median.Y[0], median.X[^1], median.Y[^1]));
    }

    private static List<string> Texts(Picture picture) =>
        [
            .. XElement
                .Parse(Plot.Svg(picture))
                .Elements()
                .Where(part => part.Name.LocalName == "text")
                .Select(text => text.Value),
        ];
}
