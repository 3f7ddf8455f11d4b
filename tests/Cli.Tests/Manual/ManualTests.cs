using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Dunlin.Cli.Tests;

public partial class ManualTests(Showcase showcase) : IClassFixture<Showcase>
{
    [SkippableTheory, MemberData(nameof(Showcase.Places), MemberType = typeof(Showcase))]
    public async Task Every_study_runs_to_its_report(string place)
    {
        // It is checked as it stands, and run with at most two trials of 200 evaluations, or 20 of a program.
        var (whole, study) = (showcase.Read(place, Showcase.Studies[place]), Showcase.Json(Showcase.Studies[place]));
        study["trials"] = Math.Min(2, whole.Trials);
        var problems = study["problem"] ?? study["problems"];
        foreach (var problem in problems is JsonArray list ? list.ToArray() : [problems])
        {
            if (problem!["command"]?[0]?.ToString() is { } program)
                Tools.Find(program, program);
            (problem["stop"] ??= new JsonObject())["evaluations"] = problem["command"] is null ? 200 : 20;
        }

        // The verb runs in this process, as starting the command for each study would take most of the time.
        using var output = new TemporaryFolder();
        Environment.SetEnvironmentVariable("DUNLIN_CLUSTER", null);
        Assert.Equal(
            0,
            await RunVerb
                .Create()
                .Parse([showcase.Write(place, study.ToJsonString()), "--out", output.Path])
                .InvokeAsync(new() { ProcessTerminationTimeout = null })
        );

        var result = JsonNode.Parse(await File.ReadAllTextAsync(output["result.json"]))!;
        var trials = result["results"]!.AsArray().SelectMany(pairing => pairing!["trials"]!.AsArray()).ToList();
        Assert.Equal(
            ("finished", whole.Pairings.Count * Math.Min(2, whole.Trials)),
            ((string?)result["state"], trials.Count)
        );
        Assert.All(trials, trial => Assert.InRange((long)trial!["failed"]!, 0, (long)trial["evaluations"]! - 1));
        Assert.Contains("<html", await File.ReadAllTextAsync(output["report.html"]));
    }

    [Fact]
    public void The_code_of_the_librarys_page_is_the_samples()
    {
        static string Unindented(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));
        var (sample, blocks) = (
            Showcase
                .Files("samples/library", "*.cs")
                .Select(file => Unindented(File.ReadAllText(Repository.PathOf(file))))
                .ToList(),
            Showcase.Blocks("docs/library.md", "csharp").ToList()
        );
        Assert.Equal(5, blocks[0].Count(letter => letter == '\n'));
        Assert.All(blocks, block =>
            Assert.Contains(sample, file => file.Contains(Unindented(block), StringComparison.Ordinal))
        );
        Assert.All(Answer().Matches(string.Concat(blocks)), answer =>
            Assert.Contains(answer.Groups[1].Value, File.ReadLines(Repository.PathOf("samples/library/expected.txt")))
        );
    }

    [GeneratedRegex(@"WriteLine.*; // (.*)")]
    private static partial Regex Answer();
}
