using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

public class StartTests
{
    private const string Variables = "x: [0, 4], n: {min: 0, max: 5, step: 2}, m: {choices: [oak, ash]}";

    private const string Result = """
        {"results": [
          {"problem": "other", "trials": [{"value": 1, "x": {"z": 1}}]},
          {"problem": "pair", "trials": [{"value": null, "x": null, "front": [
            {"x": {"x": 1, "n": 0, "m": "oak"}}, {"x": {"x": 2, "n": 0, "m": "oak"}}, {"x": {"x": 3, "n": 0, "m": "oak"}}]}]},
          {"problem": "formula", "trials": [
            {"value": 0, "x": {"x": 0.5, "n": 0, "m": "oak"}, "violations": [{"by": 1}]},
            {"value": null, "x": null},
            {"value": 1, "x": {"x": 1, "n": 0, "m": "elm"}},
            {"value": 3, "x": {"x": 9, "n": 9, "m": "oak"}},
            {"value": 2, "x": {"m": "ash", "gone": 7, "n": 1.2, "x": 2}}]}]}
        """;

    [Theory]
    [InlineData("{from: first}", "2 2 1, 4 4 0, 0.5 0 0")]
    [InlineData("first/", "2 2 1, 4 4 0, 0.5 0 0")]
    [InlineData("[first/result.json, [3, 4, ash]]", "2 2 1, 4 4 0, 0.5 0 0, 3 4 1")]
    [InlineData("[{x: 1, n: 2, m: ash}, {from: first, points: 1}]", "1 2 1, 2 2 1")]
    [InlineData("{from: first, problem: pair, points: 2}", "1 0 0, 3 0 0")]
    public void AnEarlierResultGivesItsBestPointsAsNearAsTheVariablesAllow(string start, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ", ",
                Read(start)
                    .Pairings[0]
                    .Options.Start.Select(point =>
                        string.Join(' ', point.Select(x => FormattableString.Invariant($"{x}")))
                    )
            )
        );

    [Theory]
    [InlineData("{from: second}", "no earlier result at 'second'")]
    [InlineData("{from: first, problem: other}", "no variable 'x'")]
    [InlineData("{from: first, problem: othre}", "did you mean 'other'?")]
    [InlineData("cut.json", "is damaged")]
    [InlineData("{x: 1, n: 2.5, m: oak}", "whole number of steps")]
    [InlineData("{x: 1, n: 2, m: elm}", "one of oak, ash")]
    public void MistakesAreLocated(string start, string cause)
    {
        var message = Assert.Throws<InputException>(() => Read(start)).Message;
        Assert.StartsWith("study.yaml:2:", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheResultTravelsWithTheStudyAndIsKnownThroughALink()
    {
        using var folder = new TemporaryFolder();
        var result = folder.Write("first/result.json", Result);
        Directory.CreateSymbolicLink(folder["latest"], "first");
        var study = StudyReader.Load(folder.Write("study.yaml", Text("latest")));
        Assert.Equal(study.Pairings[0].Key, StudyReader.Read(study.Source).Pairings[0].Key);
        Assert.Equal([StudyFiles.RealPath(result)], study.Inputs);
    }

    private static string Text(string start) =>
        $"problem: {{formula: x, variables: {{{Variables}}}}}\nstart: {start}\n";

    private static Study Read(string start) =>
        StudyText.Read(Text(start), ("first/result.json", Result), ("cut.json", Result[..99]));
}
