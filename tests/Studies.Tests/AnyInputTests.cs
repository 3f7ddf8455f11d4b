using System.Text;
using System.Text.Json;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

/// <summary>Whatever a reader is given, the study can be run, or a message says where the mistake is.</summary>
public class AnyInputTests
{
    private const string WfFormat = """
        {"workflow": {"specification": {"tasks": [
          {"id": "A", "children": ["B"], "outputFiles": ["ab"]},
          {"id": "B", "parents": ["A"], "inputFiles": ["ab"]}],
          "files": [{"id": "ab", "sizeInBytes": 20971520}]},
          "execution": {"tasks": [{"id": "A", "runtimeInSeconds": 88}, {"id": "B", "runtimeInSeconds": 8.8}]}}}
        """;

    [Theory]
    [InlineData("mixed.yaml")]
    [InlineData("pareto.yaml")]
    [InlineData("start.yaml")]
    [InlineData("fit/study.yaml")]
    [InlineData("grid/volt-var.yaml")]
    [InlineData("dispensing/study.yaml")]
    public void A_study(string example)
    {
        var source = Example(example);
        Check(
            Encoding.UTF8.GetBytes(string.Join('\n', source.Text.Split('\n').Where(line => !line.StartsWith('#')))),
            bytes => source with { Text = StudyReader.Decode(source.FileName, bytes) }
        );
    }

    [Theory]
    [InlineData("fit/study.yaml", "cooling.csv")]
    [InlineData("grid/volt-var.yaml", "nine-bus.m")]
    [InlineData("grid/nine-bus.yaml", "nine-bus.m")]
    [InlineData("grid/nine-bus.yaml", "machines.csv")]
    [InlineData("grid/nine-bus.yaml", "contingencies.csv")]
    [InlineData("workflow/study.yaml", "film.xml")]
    public void A_file_of_an_example(string example, string file)
    {
        var source = Example(example);
        Check(source.Files[file], bytes =>
            source with
            {
                Files = new Dictionary<string, byte[]>(source.Files) { [file] = bytes },
            }
        );
    }

    [Theory]
    [InlineData("{builtin: workflow, graph: f, deadline: 1h}", WfFormat)]
    [InlineData(
        "{builtin: dispatch, units: f, demand: 300}",
        "p_min,p_max,a,b,c,e,f\n100,600,0.0016,7.92,561,300,0.03\n50,200,0.0048,7.97,78,150,0.06\n"
    )]
    [InlineData("{builtin: neural-model, data: f, output: y, test-every: 3}", "x;y\n1;0,5\n2;0,7\n3;1,5\n4;2\n")]
    [InlineData("{builtin: sphere, dimension: 2, rotate: f}", "0.6 0.8\n-0.8 0.6\n")]
    [InlineData(
        "{builtin: sphere, dimension: 1, start: {from: f}}",
        """{"results": [{"problem": "p", "trials": [{"value": 1, "x": {"x1": 0.5}, "violations": [{"by": 2}]}]}]}"""
    )]
    public void Another_file(string problem, string text) =>
        Check(Encoding.UTF8.GetBytes(text), bytes =>
            new("study.yaml", $"problem: {problem}", new Dictionary<string, byte[]> { ["f"] = bytes })
        );

    [Theory]
    [InlineData("formula: @", "-x^2 + 1.5e-3*sin(pi*y)/max(x, y, 2) - abs(x - y)**0.5")]
    [InlineData("formula: x, constraints: [@]", "0 <= x*y + log(2) <= 4")]
    [InlineData("data: f, fit: @", "[a b] = x*exp(-t/y) + 1")]
    public void A_formula(string keys, string formula) =>
        Check(Encoding.UTF8.GetBytes(formula), bytes =>
            new(
                "study.yaml",
                $"problem: {{variables: {{x: [0, 1], y: [1, 2]}}, {keys.Replace("@", JsonSerializer.Serialize(Encoding.UTF8.GetString(bytes)))}}}",
                new Dictionary<string, byte[]> { ["f"] = "t,a b\n1,2\n2,3\n3,5\n"u8.ToArray() }
            )
        );

    [Theory]
    [InlineData("""{"value": 1.5, "constraints": [-0.2, 3e2]}""")]
    [InlineData("""{"values": [1, 2]}""")]
    [InlineData("0.15D+01 mass\n-2 stress\n")]
    public void A_reply(string reply) =>
        Damaged
            .Copies(Encoding.UTF8.GetBytes(reply))
            .ForSamples(1000, bytes =>
                Assert.All(
                    [
                        Reply.Parse(Encoding.UTF8.GetString(bytes)),
                        new DakotaResults([new()], [], []).Read(Encoding.UTF8.GetString(bytes)),
                    ],
                    outcome => Assert.Equal(string.IsNullOrEmpty(outcome.Failure), outcome.Values.Count > 0)
                )
            );

    // A workbook that cannot be unpacked has no line to name.
    [Fact]
    public void A_workbook() =>
        Damaged
            .Copies(File.ReadAllBytes(Repository.PathOf("tests/Problems.Tests/Tables/Fixtures/titled.xlsx")))
            .ForSamples(300, bytes =>
                Assert.True(Record.Exception(() => Table.Read(new("f", bytes))) is null or InputException { File: "f" })
            );

    private static StudySource Example(string name) => StudyReader.Load(Repository.PathOf($"examples/{name}")).Source;

    private static void Check(byte[] sound, Func<byte[], StudySource> studyWith)
    {
        var (ran, refused) = (0, 0);
        Damaged
            .Copies(sound)
            .ForSamples(500, bytes =>
            {
                Study study;
                try
                {
                    study = StudyReader.Read(studyWith(bytes));
                }
                catch (InputException mistake)
                {
                    Assert.True(mistake.Line > 0 && !mistake.Message.Any(char.IsControl), mistake.Message);
                    refused++;
                    return;
                }

                foreach (var pairing in study.Pairings)
                {
                    if (
                        new Search(
                            pairing.Problem,
                            pairing.Algorithm,
                            pairing.Options with
                            {
                                Stop = new() { Evaluations = 2 },
                            }
                        )
                            .Run()
                            .Best is
                        { } best
                    )
                        pairing.Problem.Describe([.. best.Point]).ToJsonString();
                }

                ran++;
            });

        // Damage that was always fatal, or never, would test little.
        Assert.True(ran > 0 && refused > 0, $"{ran} ran, and {refused} were refused");
    }
}
