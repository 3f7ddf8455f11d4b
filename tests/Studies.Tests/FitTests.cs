using System.Text.Json.Nodes;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public class FitTests
{
    private const string Line = "x,y\n0,1\n1,3\n2,8\n";

    [SkippableFact]
    public void CertifiedParametersGiveNistsCertifiedSums()
    {
        var cases = JsonNode.Parse(File.ReadAllText(Repository.Outside("nist/index.json")))!["datasets"]!.AsArray();
        Assert.Equal(27, cases.Count);
        foreach (var known in cases)
        {
            var rows = File.ReadLines(Repository.Outside($"nist/{known!["file"]}"))
                .Skip((int)known["dataStartLine"]! - 1);
            double[] point = [.. known["certifiedParameters"]!.AsArray().GetValues<double>()];
            var table = string.Join(
                '\n',
                rows.Prepend(string.Join(' ', known["columns"]!.AsArray().GetValues<string>()))
            );
            var fit = Read(
                $"{known["response"]} = {known["model"]}",
                table,
                variables: $"b: {{min: 0, max: 1, count: {point.Length}}}"
            );
            var (certified, rss) = ((double)known["certifiedRss"]!, fit.Evaluate(point).Values[0]);
            Assert.True(
                Math.Abs(rss - certified) <= (1e-9 * certified) + 1e-19,
                $"{known["name"]}: {rss}, certified {certified}"
            );
            Assert.Equal((int)known["observations"]!, fit.Observed.Count);
        }
    }

    [Theory]
    [InlineData("y = a*x + b", Line)]
    [InlineData("Y = (a + 0*b)*(2*X)/2 + b", "note;y;x\nfirst;1,0;0\n;3,0;1\nn/a;8,0;2\n")]
    [InlineData("[heat flow] = a*[Load [kN]] + b", "Test 4\nLoad [kN],Heat flow (W)\n0,1\n1,3\n2,8\n")]
    [InlineData("y = a*x + b", "```csv\nx（s）,y（m）\n0,1\n1,3\n2,8\n```\n")]
    [InlineData("T = a*t + b", "t (s),T (K)\n0,1\n1,3\n2,8\n")]
    [InlineData("sqrt(E) = a*x + b*log(e)", "x,E\n0,1\n1,9\n2,64\n")]
    public void DetailsDescribeTheFit(string equation, string table)
    {
        // The residuals are 0, 0 and 3, and the observations spread by 26 about their mean.
        var fit = Read(equation, table);
        var details = fit.Describe([2, 1]);
        Assert.Equal("""{"a":2,"b":1}""", details["parameters"]!.ToJsonString());
        Assert.Equal(
            (9, Math.Sqrt(3), 1 - (9.0 / 26), 3),
            ((double)details["rss"]!, (double)details["rmse"]!, (double)details["r2"]!, (int)details["rows"]!)
        );
        Assert.Equal(21, fit.Predict([2, 1], [0, 10]));
    }

    [Fact]
    public void EveryLaneIsItsOwnPointWithItsConstraints()
    {
        double[][] points = [.. Enumerable.Range(0, 11).Select(a => new double[] { a, 1 })];
        var outcomes = Read("y = a*x + b", Line, "constraints: [a + b <= 4]").Evaluate(points, 0);
        Assert.Equal(
            Enumerable.Range(0, 11).Select(a => (((2.0 - a) * (2 - a)) + ((7 - (2 * a)) * (7 - (2 * a))), a - 3.0)),
            outcomes.Select(outcome => (outcome.Values[0], outcome.Constraints[0]))
        );
    }

    [Fact]
    public void SkippedRowsAreCountedAndNotReadAsZero()
    {
        var details = Read("y = a*x + b", $"{Line}3,\nNA,5\n", "missing: skip").Describe([2, 1]);
        Assert.Equal((9, 3, 2), ((double)details["rss"]!, (int)details["rows"]!, (int)details["skipped"]!));
    }

    [Fact]
    public void EqualObservationsHaveNoR2() => Assert.Null(Read("y = b", "y\n0.1\n0.1\n0.1\n").Describe([2, 1])["r2"]);

    [Theory]
    [InlineData("y = a*x + b", "x,y,a\n0,1,2\n1,2,3\n", "study.yaml:2:", "'a' is both a parameter and a column")]
    [InlineData("y = a*tmie + b", "time,y\n0,1\n1,2\n", "study.yaml:2:", "did you mean 'time'?")]
    [InlineData("[heat flow] = a*x + b", Line, "study.yaml:2:", "use one of a, b, x, y")]
    [InlineData("y = a*x + b", "x,y\ns,\n0,1\n1,2\n", "data.csv:2:", "if it holds units")]
    [InlineData("y - b = a*x", Line, "study.yaml:2:", "no parameter")]
    [InlineData("a*x + b", Line, "study.yaml:2:", "needs '='")]
    [InlineData("log(x) = a*y + b", Line, "data.csv:2:", "left side")]
    [InlineData("y = a*sqrt(1 - x) + b", Line, "data.csv:4:", "right side")]
    [InlineData("y = a*x + b", "x,y\n0,1\n", "study.yaml:3:", "fewer complete rows (1)")]
    [InlineData(
        "y = a*x + b",
        "x,y\n0,1\n1,\n2,3\n,4\n5,NaN\n",
        "data.csv:3:",
        "'y' is missing in this row, and cells are missing on lines 5, 6"
    )]
    [InlineData("y = a*x + b", "x,y\n0,1\n1,2 V\n", "data.csv:3:", "must be a finite number")]
    public void MistakesAreLocated(string equation, string table, string place, string cause)
    {
        var message = Assert.Throws<InputException>(() => Read(equation, table)).Message;
        Assert.StartsWith(place, message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    private static FitProblem Read(
        string equation,
        string table,
        string more = "",
        string variables = "a: [0, 9], b: [0, 9]"
    ) =>
        (FitProblem)
            StudyText
                .Read(
                    $"problem:\n  fit: \"{equation}\"\n  data: data.csv\n  variables: {{{variables}}}\n  {more}\n",
                    ("data.csv", table)
                )
                .Pairings[0]
                .Problem;
}
