using System.Text.Json.Nodes;
using Dunlin.Engine;

namespace Dunlin.Studies.Tests;

public sealed class StandardErrorTests : IDisposable
{
    private const string Program = "command: [sim], variables: {x: [0, 9]}";
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_result_files_and_the_report_give_it_for_noisy_problems_alone()
    {
        var study = StudyText.Read(
            $"trials: 3\nproblems: [{{name: loud, noisy: true, {Program}}}, {{name: calm, {Program}}}]"
        );
        Write(
            new(
                study,
                "paused",
                [
                    [Trial(1, 2, 0.25), Trial(2, 3, null)],
                    [Trial(1, 4, null)],
                ]
            )
            {
                Unfinished = [new(study.Pairings[0], Trial(3, 5, 0.5))],
            }
        );

        var result = JsonNode.Parse(Text("result.json"))!;
        var loud = result["results"]![0]!["trials"]!;
        Assert.Equal(0.25, (double)loud[0]!["standardError"]!);
        Assert.Contains("\"value\":3,\"standardError\":null,", loud[1]!.ToJsonString());
        Assert.DoesNotContain("standardError", result["results"]![1]!.ToJsonString());
        Assert.Equal(0.5, (double)result["unfinished"]![0]!["standardError"]!);
        Assert.StartsWith("problem,algorithm,trial,value,standardError,feasible,", Text("trials.csv"));
        Assert.Contains("loud,auto,1,2,0.25,true,", Text("trials.csv"));
        Assert.Contains("calm,auto,1,4,,true,", Text("trials.csv"));
        Assert.Contains("with a standard error of 0.25.", Text(Report.FileName));
        Assert.Contains(">standard error<", Text(Report.FileName));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_noisy_value_without_one_comes_with_a_warning(bool isNoisy)
    {
        Write(
            new(
                StudyText.Read($"problem: {{noisy: {(isNoisy ? "yes" : "no")}, {Program}}}"),
                "finished",
                [
                    [Trial(1, 2, null)],
                ]
            )
        );
        Assert.Equal(isNoisy, Text(Report.FileName).Contains("it may be too good", StringComparison.Ordinal));
        Assert.Equal(isNoisy, Text("trials.csv").Contains("standardError", StringComparison.Ordinal));
    }

    private static FinishedTrial Trial(int number, double value, double? error) =>
        new(
            number,
            new()
            {
                Best = new([1], [value], [0], true) { StandardError = error },
                Evaluations = 50,
                Iterations = 9,
                Stopped = StopReason.Evaluations,
                History = [new(1, value)],
            },
            ""
        );

    private void Write(StudyResults results)
    {
        ResultFiles.Write(results, _folder.Path);
        Assert.Empty(Report.Write(results, _folder.Path, _ => []));
    }

    private string Text(string name) => File.ReadAllText(_folder[name]);
}
