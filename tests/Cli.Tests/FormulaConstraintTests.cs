using System.Text.Json.Nodes;
using Dunlin.Node;
using Dunlin.Seed;
using static Dunlin.Cli.Tests.RecordedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>Constraints on the variables of a program alone.</summary>
public sealed class FormulaConstraintTests
{
    private const string TwoObjectives = "objectives: [{name: a}, {name: b, goal: maximize}]";
    private const string TwoValues = """echo "{\"values\": [$1, $2]}" """;

    [Fact]
    public async Task Auto_simulates_only_shares_that_sum_to_one()
    {
        const string Reply = """
            echo "$@" >> $HERE/shares
            echo "$@" | awk '{ printf "%.17g\n", ($1 - 0.4)^2 + ($2 - 0.3)^2 + $3 * $4 + $5 }'
            """;
        using var study = new RecordedStudy(reply: Reply);
        study.Folder.Write(
            "study.yaml",
            """
            problem:
              command: [./sim.sh, '{s1}', '{s2}', '{s3}', '{s4}', '{s5}']
              variables: {s: {min: 0, max: 1, count: 5}}
              constraints: [s1 + s2 + s3 + s4 + s5 = 1]
            stop: {evaluations: 40}
            """
        );
        Assert.True((bool)FirstTrial(await study.Run())["feasible"]!);
        var calls = await File.ReadAllLinesAsync(study.Folder["shares"]);
        Assert.Equal(40, calls.Length);
        Assert.All(calls, call => Assert.Equal(1, call.Split(' ').Sum(Number), 1.000001e-6));
    }

    [Theory]
    [InlineData("pso-cfa", "", "echo $1")]
    [InlineData("cma-es", "", "echo $1")]
    [InlineData("nsga-2", TwoObjectives, TwoValues)]
    public async Task Other_algorithms_spend_an_evaluation_but_no_simulation_on_a_point_that_breaks_one(
        string algorithm,
        string objectives,
        string reply
    )
    {
        using var study = new RecordedStudy(reply: reply);
        study.Write(60, $"constraints: [x - y >= 0.5]\n  {objectives}", algorithm: algorithm);
        var trial = FirstTrial(await study.Run());
        Assert.True((bool)trial["feasible"]!);
        Assert.Equal(60, (int)trial["evaluations"]!);
        Assert.InRange(study.Calls.Length, 1, 59);
        Assert.All(study.Calls.Select(call => call.Split(',')), point =>
            Assert.True(Number(point[0]) - Number(point[1]) >= 0.5)
        );
    }

    [Theory]
    [InlineData("auto", "")]
    [InlineData("auto", "noisy: true")]
    [InlineData("auto", TwoObjectives)]
    [InlineData("pso-cfa", "")]
    [InlineData("nsga-2", TwoObjectives)]
    public async Task Where_no_point_can_meet_them_every_view_says_that_nothing_was_simulated(
        string algorithm,
        string problem
    )
    {
        const string Explanation = "This trial simulated nothing";
        using var study = new RecordedStudy();
        study.Write(12, $"constraints: [x + y >= 5]\n  {problem}", "trials: 2", algorithm: algorithm);
        using var store = new SqliteStore(study.Folder["cluster.db"]);
        await using var node = await LocalNode.StartAsync(new() { Slots = 1 }, store);
        await using var server = await ApiServer.StartAsync(new() { Address = "127.0.0.1:0" }, () => node.Services);
        string[] command = ["run", "study.yaml", "--out", "out", "--cluster", $"{server.Url}"];

        var terminal = (await DunlinProcess.Run(study.Folder.Path, command)).Succeeded();
        Assert.Empty(study.Calls);
        Assert.Contains("No feasible point was found", terminal);
        Assert.Contains(Explanation, terminal);
        Assert.Contains("misses 'x + y >= 5'", terminal);
        Assert.Contains(Explanation, await File.ReadAllTextAsync(study.Folder["out/report.html"]));
        AssertUnsimulated(await File.ReadAllTextAsync(study.Folder["out/result.json"]));

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Url };
        var route = $"/api/studies/{(await node.Services.Client.ListAsync(default))[0].Study}";
        AssertUnsimulated(await http.GetStringAsync(route));
        List<string> views = [terminal];
        foreach (var end in new[] { "status", "live", "evaluations", "files/report.html" })
            views.Add(await http.GetStringAsync($"{route}/{end}"));
        var files = Directory.GetFiles(study.Folder["out"], "*", SearchOption.AllDirectories);
        views.AddRange(
            files
                .Where(path => !Path.GetFileName(path).StartsWith("study.", StringComparison.Ordinal))
                .Select(File.ReadAllText)
        );
        Assert.All(views, view => Assert.DoesNotContain("NaN", view));
    }

    private static void AssertUnsimulated(string document) =>
        Assert.All(JsonNode.Parse(document)!["results"]![0]!["trials"]!.AsArray(), trial =>
        {
            Assert.Null(trial!["value"]);
            Assert.False((bool)trial["feasible"]!);
            Assert.False((bool)trial["simulated"]!);
            Assert.Equal("x + y >= 5", (string?)Assert.Single(trial["violations"]!.AsArray())!["constraint"]);
        });
}
