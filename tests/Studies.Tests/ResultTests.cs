using System.Text;
using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

public class ResultTests
{
    private static readonly Study Study = StudyText.Read(
        """
        trials: 5
        problem: {name: '=1+1, "q"', formula: value, goal: maximize, constraints: [value <= 5], variables: {value: [-9, 9], m: {choices: [a, '@b']}}}
        algorithms: [spso, hpsom]
        """
    );

    private static readonly StudyResults Results = new(
        Study,
        "running",
        [
            [Trial(1, -1), Trial(2, 3), Trial(3, 7), Trial(5, null)],
            [],
        ]
    );

    [Fact]
    public void The_document_marks_infeasible_and_failed_trials_and_keeps_them_out_of_the_statistics()
    {
        using var stream = new MemoryStream();
        ResultDocument.Write(Results, stream);
        var document = JsonNode.Parse(stream.ToArray())!;
        var (first, second) = (document["results"]![0]!, document["results"]![1]!);
        Assert.Equal("""{"done":4,"total":10}""", document["progress"]!.ToJsonString());
        Assert.Equal(
            """{"trials":4,"feasible":2,"best":3,"mean":1,"median":1,"worst":-1,"std":2.8284271247461903,"ciLow":-24.4124,"ciHigh":26.4124}""",
            first["summary"]!.ToJsonString()
        );
        Assert.Equal(
            """{"trial":1,"value":-1,"x":{"value":-1,"m":"@b"},"feasible":true,"details":{"k":[1]},"evaluations":20,"failed":0,"iterations":1,"stopped":"iterations"}""",
            first["trials"]![0]!.ToJsonString()
        );
        Assert.Equal(2, (double)first["trials"]![2]!["violations"]![0]!["by"]!);
        Assert.Equal(
            """{"trial":5,"value":null,"x":null,"feasible":false,"details":{},"evaluations":20,"failed":20,"failures":[{"reason":"NaN","count":20}],"iterations":1,"stopped":"failures"}""",
            first["trials"]![3]!.ToJsonString()
        );
        Assert.Equal(
            """{"trials":0,"feasible":0,"best":null,"mean":null,"median":null,"worst":null,"std":null,"ciLow":null,"ciHigh":null}""",
            second["summary"]!.ToJsonString()
        );
    }

    [Fact]
    public void The_tables_keep_text_as_text_and_numbers_as_numbers()
    {
        const string name = "\"'=1+1, \"\"q\"\"\"";
        using var folder = new TemporaryFolder();
        folder.Write("trials.csv", new string('x', 10_000));
        ResultFiles.Write(Results, folder.Path);
        Assert.Equal(
            ["result.json", "summary.csv", "trials.csv"],
            Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order()
        );
        Assert.Equal(
            [
                "problem,algorithm,trials,feasible,best,mean,median,worst,std,ciLow,ciHigh",
                $"{name},spso,4,2,3,1,1,-1,2.8284271247461903,-24.4124,26.4124",
                $"{name},hpsom,0,0,,,,,,,",
            ],
            File.ReadAllLines(folder["summary.csv"])
        );
        Assert.Equal(
            [
                "problem,algorithm,trial,value,feasible,evaluations,failed,iterations,stopped,violations,x.value,m",
                $"{name},spso,1,-1,true,20,0,1,iterations,,-1,'@b",
                $"{name},spso,2,3,true,20,0,1,iterations,,3,'@b",
                $"{name},spso,3,7,false,20,0,1,iterations,value <= 5 by 2,7,'@b",
                $"{name},spso,5,,false,20,20,1,failures,,,",
            ],
            File.ReadAllLines(folder["trials.csv"])
        );
    }

    [Theory]
    [InlineData("pso-cfa", "pso-cfa")]
    [InlineData("-5", "-5")]
    [InlineData("-5+A1", "'-5+A1")]
    [InlineData(" +A1", "' +A1")]
    [InlineData("a;=A1", "\"a;'=A1\"")]
    public void No_text_becomes_a_formula(string text, string cell)
    {
        using var stream = new MemoryStream();
        new CsvRows(stream, [text]).Dispose();
        Assert.Equal($"{cell}\n", Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Theory]
    [InlineData(-1e300)]
    [InlineData(-1e-300)]
    public void Statistics_neither_overflow_nor_vanish(double unit)
    {
        var summary = Summary.Of(Study.Pairings[0].Problem, [Trial(1, unit), Trial(2, 3 * unit), Trial(3, 2 * unit)]);
        Assert.Equal(2, summary.Mean!.Value / unit, tolerance: 1e-14);
        Assert.Equal(-1, summary.Std!.Value / unit, tolerance: 1e-14);
    }

    private static FinishedTrial Trial(int number, double? value) =>
        new(
            number,
            new()
            {
                Best = value is { } x ? new Solution([x, 1], [x], [x - 5], x <= 5) : null,
                Evaluations = 20,
                Iterations = 1,
                Stopped = value is null ? StopReason.Failures : StopReason.Iterations,
                Failures = value is null ? [new("NaN", 20)] : [],
            },
            value is null ? "" : """{"k":[1]}"""
        );
}
