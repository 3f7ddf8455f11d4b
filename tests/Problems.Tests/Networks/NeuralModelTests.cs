using System.Globalization;
using Dunlin.Engine;

namespace Dunlin.Problems.Tests;

public class NeuralModelTests
{
    private const string Data = "speed (rpm),Weight,note\n1,10,a\n2,14,b\n900,-7,c\n4,19,d\n5,30,e\n6,31,f\n";

    [Fact]
    public void The_saved_model_gives_the_errors_that_are_reported_and_held_out_rows_do_not_scale_it()
    {
        var problem = Read("inputs: [speed (rpm)]\noutput: weight\nhidden: 2\ntest-every: 3");
        var point = problem.RandomPoints(1)[0];
        var details = problem.Describe(point);
        var (model, input) = (details["model"]!, details["model"]!["inputs"]![0]!);
        double Predict(double x) =>
            (double)model["output"]!["mean"]!
            + (
                (double)model["output"]!["scale"]!
                * (
                    (double)model["bias"]!
                    + model["hidden"]!
                        .AsArray()
                        .Sum(node =>
                            (double)node!["out"]!
                            * Math.Tanh(
                                (double)node["bias"]!
                                    + (
                                        (double)node["weights"]![0]!
                                        * (x - (double)input["mean"]!)
                                        / (double)input["scale"]!
                                    )
                            )
                        )
                )
            );
        double Rmse(params (double X, double Y)[] rows) =>
            Math.Sqrt(rows.Average(row => Math.Pow(Predict(row.X) - row.Y, 2)));

        Assert.Equal(3, (double)input["mean"]!);
        Assert.Equal(Rmse((1, 10), (2, 14), (4, 19), (5, 30)), problem.At(point), 1e-11);
        Assert.Equal(Rmse((900, -7), (6, 31)), (double)details["testRmse"]!, 1e-11);
        problem.AssertLanesEqualSinglePoints();
    }

    [Theory]
    [InlineData("output: weigth", "Weight")]
    [InlineData("output: weight", "data.csv:2:")]
    [InlineData("output: weight\ninputs: [weight]", "none of them the output")]
    [InlineData("output: weight\ninputs: [speed (rpm)]\ntest-every: 1", "fewer than two rows")]
    public void A_mistake_is_named(string options, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(options)).Message);

    [SkippableFact]
    public void On_real_concrete_it_beats_a_straight_line_on_rows_that_it_has_not_seen()
    {
        var problem = BuiltinStudy.Read(
            "neural-model",
            "data: d.csv\nhidden: 3\ninputs: [Cement, Slag, Fly ash, Water, SP, Coarse Aggr., Fine Aggr.]\noutput: Compressive Strength (28-day)(Mpa)",
            ("d.csv", File.ReadAllText(Repository.Outside("regression/slump_test.data")))
        );

        // As the docs advise: several trials, of which the best on the training rows is taken.
        var best = Enumerable
            .Range(1, 5)
            .Select(trial => new Search(
                    problem,
                    Algorithm.Named("auto"),
                    new()
                    {
                        Stop = new() { Evaluations = 100_000 },
                        Trial = trial,
                    }
                ).Run().Best!)
            .MinBy(found => found.Value)!;
        Assert.InRange((double)problem.Describe([.. best.Point])["testRmse"]!, 0.1, 2.458);
    }

    [Fact]
    public void The_synthetic_example_is_its_stated_formula()
    {
        var rows = File.ReadLines(Repository.PathOf("examples/dispensing/synthetic.csv"))
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToList();
        Assert.Equal(96, rows.Count);
        Assert.All(rows, row =>
        {
            var weight = 0.04 * row[1] * (1 - Math.Exp(-row[0] / 1.5)) * (1 + (0.1 * Math.Tanh((row[2] - 800) / 400)));
            Assert.Equal(weight, row[3], 5e-4);
            Assert.Equal(0.25 * Math.Cbrt(weight) * Math.Pow(row[2] / 1000, 0.2), row[4], 5e-5);
        });
    }

    private static Problem Read(string options) =>
        BuiltinStudy.Read("neural-model", $"data: data.csv\n{options}", ("data.csv", Data));
}
