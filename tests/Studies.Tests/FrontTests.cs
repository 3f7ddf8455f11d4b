using System.Text.Json.Nodes;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public class FrontTests
{
    private const string Two =
        "problem:\n  variables: {x: [0, 1]}\n  objectives: [{name: x, formula: x}, {name: gain, goal: maximize, formula: x}]\n";

    [Theory]
    [InlineData("zdt1", new[] { 0.25, 1.0 / 3 }, new[] { 0.25, 3 })]
    [InlineData("zdt2", new[] { 0.5, 1.0 / 3 }, new[] { 0.5, 3.9375 })]
    [InlineData("zdt3", new[] { 0.25, 1.0 / 3 }, new[] { 0.25, 2.75 })]
    [InlineData("zdt4", new[] { 0.0, 0.25 }, new[] { 0, 21.0625 })]
    [InlineData("zdt4", new[] { 0.8, -0.5 }, new[] { 0.8, 0.25 })]
    [InlineData("zdt6", new[] { 0.25, 0.0625 }, new[] { 0.632120558829, 5.427349745292 })]
    [InlineData("dtlz2", new[] { 1.0 / 3, 2.0 / 3, 1 }, new[] { 0.541265877365, 0.9375, 0.625 })]
    public void Benchmarks_have_their_known_values(string name, double[] point, double[] values) =>
        Assert.Equal(
            values,
            StudyText
                .Read($"problem: {{builtin: {name}, dimension: {point.Length}}}")
                .Pairings[0]
                .Problem.Evaluate(point)
                .Values,
            (a, b) => Math.Abs(a - b) < 1e-9
        );

    [Fact]
    public void The_default_comes_within_one_percent_of_the_hypervolume_of_zdt1()
    {
        var study = StudyText.Read("{problem: {builtin: zdt1}, stop: {evaluations: 25000}}");
        var pairing = study.Pairings[0];
        var result = new Search(pairing.Problem, pairing.Algorithm, pairing.Options).Run();
        Assert.Equal(100, result.Front.Count);
        Assert.InRange(new StudyResults(
                study,
                "finished",
                [
                    [new(1, result, "")],
                ]
            ).ByPairing.Single().Trials[0].Value!.Value, 0.66, 2.0 / 3);
    }

    [Fact]
    public void Fronts_are_measured_from_one_point_and_the_larger_volume_ranks_first()
    {
        var study = StudyText.Read(Two + "algorithms: [random, mopso]\ntrials: 2");
        using var folder = new TemporaryFolder();
        ResultFiles.Write(
            new(
                study,
                "finished",
                [
                    [Trial(1, true, [10, 20]), Trial(2, false, [99, -99])],
                    [Trial(1, true, [0, 0], [10, 20]), Trial(2, true, [5, 10])],
                ]
            ),
            folder.Path
        );
        var document = JsonNode.Parse(File.ReadAllText(folder["result.json"]))!;
        var results = document["results"]!.AsArray();
        Assert.All(results, result => Assert.Equal("[11,-2]", result!["reference"]!.ToJsonString()));
        Assert.Equal(
            [22, null, 42, 72],
            results
                .SelectMany(result => result!["trials"]!.AsArray())
                .Select(trial => (double?)trial!["value"] is { } value ? Math.Round(value, 9) : (double?)null)
        );
        Assert.Equal(72, (double)results[1]!["summary"]!["best"]!, 9);
        Assert.Equal("""[{"values":[5,10],"x":{"x":0.5}}]""", results[1]!["trials"]![1]!["front"]!.ToJsonString());
        Assert.Equal(1, (double)document["statistics"]!["overall"]![1]!["rank"]!);
        Assert.Equal(
            [
                "problem,algorithm,trial,feasible,x,gain,x.x",
                "formula,random,1,true,10,20,0.5",
                "formula,random,2,false,99,-99,0.5",
            ],
            File.ReadLines(folder["front.csv"]).Take(3)
        );
    }

    [Fact]
    public void A_new_reference_keeps_the_finished_trials()
    {
        var given = StudyText.Read(Two + "  reference: [2, -1]").Pairings[0];
        Assert.Equal([2, -1], given.Reference);
        Assert.Equal(StudyText.Read(Two).Pairings[0].Key, given.Key);
    }

    [Theory]
    [InlineData(Two + "stop:\n  target: 0", 5, "'target' needs a single objective")]
    [InlineData(Two + "algorithm:\n  use: mopso\n  islands: {count: 2}", 6, "islands need a single objective")]
    [InlineData(Two + "algorithm: {use: spso, islands: {count: 2}}", 4, "without islands")]
    [InlineData(Two + "  reference: [1]", 4, "a list of 2 numbers")]
    [InlineData("problem:\n  builtin: sphere\n  reference: [1]", 3, "this problem has one")]
    [InlineData(StudyText.Sphere + "algorithm: nsga-2", 2, "use auto")]
    public void Mistakes_are_located(string text, int line, string words)
    {
        var message = Assert.Throws<InputException>(() => StudyText.Read(text)).Message;
        Assert.StartsWith($"study.yaml:{line}:", message);
        Assert.Contains(words, message);
    }

    private static FinishedTrial Trial(int number, bool isFeasible, params double[][] values)
    {
        Solution[] front = [.. values.Select(point => new Solution([0.5], point, [], isFeasible))];
        return new(
            number,
            new()
            {
                Best = front[0],
                Front = front,
                Evaluations = 9,
                Iterations = 1,
                Stopped = StopReason.Evaluations,
            },
            ""
        );
    }
}
