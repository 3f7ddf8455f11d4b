using System.Globalization;
using CsCheck;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public class ReplyTests
{
    private static readonly DakotaResults OneObjective = new([new()], [], []);

    [Theory]
    [InlineData(" +1.5\r", 1.5)]
    [InlineData("0.15D+01", 1.5)]
    [InlineData("0.15-100", 0.15e-100)]
    [InlineData("-nan", double.NaN)]
    [InlineData("-inf", double.NegativeInfinity)]
    [InlineData("""{"note": "a \" nan", "value": NaN}""", double.NaN)]
    [InlineData("""{"values": [1.5D0]}""", 1.5)]
    public void Reads_numbers_as_programs_print_them(string line, double value) =>
        Assert.Equal([value], Reply.Parse(line).Values);

    [Theory]
    [InlineData("1,5")]
    [InlineData("1 2")]
    [InlineData("2024-100")]
    [InlineData("""{"value": true}""")]
    [InlineData("""{"value": 1, "constraints": {"a": 1}}""")]
    public void Never_guesses(string line) => Assert.Same(Reply.Unreadable, Reply.Parse(line));

    [Fact]
    public void What_is_written_reads_back_exactly() =>
        Gen
            .Long.Select(BitConverter.Int64BitsToDouble)
            .Where(double.IsFinite)
            .ForSamples(2000, value =>
            {
                var x = Variable.Continuous("x", 0, 1);
                var text = PointText.Of(x, value);
                var inFile = new DakotaParameters([x], [], ["f"], "driver", new()).Write([value], 1).Split('\n')[1];
                Assert.All([text, text.Replace('e', 'D'), $$"""{"value": {{text}}}"""], line =>
                    Assert.Equal([value], Reply.Parse(line).Values)
                );
                Assert.Equal([value], OneObjective.Read(inFile).Values);
            });

    [Fact]
    public void Any_line_gives_a_value_or_a_failure() =>
        Gen.OneOf([
                .. new[]
                {
                    "{",
                    "}",
                    "[",
                    "]",
                    "\"value\":",
                    "\"constraints\":",
                    "\"",
                    "\\",
                    "\\ud800",
                    ",",
                    "1",
                    ".",
                    "-",
                    "D",
                    "e",
                    "nan",
                    "null",
                    " ",
                    "\0",
                }.Select(part => Gen.Const(part)),
            ])
            .Array[0, 9]
            .Select(parts => string.Concat(parts))
            .ForSamples(3000, line =>
                Assert.All(
                    [Reply.Parse(line), Reply.Parse($$"""{"value": [1, {{line}}]}"""), OneObjective.Read(line)],
                    outcome => Assert.Equal(outcome.Failure is null, outcome.Values.Count > 0)
                )
            );

    [Fact]
    public void Writes_a_parameters_file_in_Dakotas_order()
    {
        var text = new DakotaParameters(
            [Variable.Integer("ribs", 0, 9), Variable.Continuous("width", 0, 2)],
            [],
            ["mass", "stress"],
            "driver",
            new()
        ).Write([7, 1.25], 42);
        Assert.Equal(
            "2 variables|1.250000000000000e+00 width|7 ribs|2 functions|1 ASV_1:mass|1 ASV_2:stress|1 derivative_variables|1 DVV_1:width|0 analysis_components|42 eval_id|0 metadata|",
            string.Join('|', text.Split('\n').Select(line => line.Trim()))
        );
        Assert.Equal(
            1e15.ToString("F0", CultureInfo.InvariantCulture),
            PointText.Of(Variable.Integer("n", 0, 1e15), 1e15)
        );
    }
}
