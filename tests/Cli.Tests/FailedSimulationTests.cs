using System.Text.Json.Nodes;
using static Dunlin.Cli.Tests.RecordedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>Outages, deferrals and stored failures, with a real program. <c>FailureTriageTests</c> has the rules themselves.</summary>
public sealed class FailedSimulationTests
{
    private static readonly Lazy<Task<string>> Undisturbed = new(async () =>
    {
        using var study = new RecordedStudy();
        return FirstTrial(await study.Run()).ToJsonString();
    });

    [Fact]
    public async Task An_outage_pauses_the_run_with_the_programs_words_and_costs_no_budget()
    {
        using var study = new RecordedStudy(
            before: """[ -e $HERE/down ] && [ $(wc -l < $HERE/calls) -ge 8 ] && { echo "no licence" >&2; exit 1; }"""
        );
        study.Folder.Write("down", "");
        var paused = await study.Run();
        Assert.Equal(1, paused.ExitCode);
        Assert.Matches(
            "dunlin: the study is paused, because .*exit code 1. It printed:\n  no licence\n",
            paused.Errors
        );
        var document = JsonNode.Parse(paused.Output)!;
        Assert.Equal(
            ("paused", study.Calls.Length),
            ((string?)document["state"], (int)document["unfinished"]![0]!["evaluations"]!)
        );
        Assert.All(await study.Export(), row => Assert.Equal("", row["failure"]));

        File.Delete(study.Folder["down"]);
        Assert.Equal(await Undisturbed.Value, FirstTrial(await study.Run()).ToJsonString());
        Assert.Equal(0, study.Repeats);
    }

    [Fact]
    public async Task Exit_code_75_puts_an_evaluation_off()
    {
        using var study = new RecordedStudy(
            before: """case $1 in 0.*) mkdir "$HERE/tried $1" 2>/dev/null && { echo "queue full"; exit 75; } ;; esac"""
        );
        var ending = await study.Run();
        Assert.Equal(await Undisturbed.Value, FirstTrial(ending).ToJsonString());
        Assert.Contains("queue full", ending.Errors);
    }

    [Fact]
    public async Task Failures_stand_until_they_are_retried_and_successes_are_kept_then()
    {
        using var study = new RecordedStudy(
            before: """[ -e $HERE/bug ] && case $1 in 0.*) echo diverged >&2; exit 3 ;; esac"""
        );
        study.Folder.Write("bug", "");
        var failing = await study.Run();
        var failed = (int)FirstTrial(failing)["failed"]!;
        Assert.InRange(failed, 1, 19);
        Assert.Contains("exit code 3. It printed:\n  diverged\n", failing.Errors);

        File.Delete(study.Folder["bug"]);
        var succeeded = study.Calls.ToHashSet();
        study.Folder.Write("calls", "");
        study.Write(problem: "retries: 1");
        Assert.Equal(failed, (int)FirstTrial(await study.Run())["failed"]!);
        Assert.Empty(study.Calls);

        Assert.Equal(await Undisturbed.Value, FirstTrial(await study.Run("--retry-failed")).ToJsonString());
        Assert.DoesNotContain(study.Calls, succeeded.Contains);
        var rows = await study.Export();
        Assert.Equal(succeeded.Union(study.Calls).Order(), rows.Select(row => $"{row["x"]},{row["y"]}").Order());
        Assert.Equal(
            Enumerable.Range(1, 20),
            rows.Where(row => row["algorithm"] == "pso-cfa").Select(row => (int)Number(row["evaluation"])).Order()
        );
    }

    [Fact]
    public async Task A_stored_timeout_stands_only_while_the_limit_is_no_longer()
    {
        // Only the limit decides what is slow here: the program hangs for as long as the file is there.
        using var study = new RecordedStudy(before: "[ $1 = 2 ] && [ -e $HERE/slow ] && exec sleep 300");
        async Task<string?> FailureWithin(string limit)
        {
            study.Write(2, problem: $"timeout: {limit}", study: "start: [[2, 0], [0, 0]]");
            return (string?)FirstTrial(await study.Run())["failures"]?[0]!["reason"];
        }

        study.Folder.Write("slow", "");
        Assert.Equal("the program timed out after 3 s", await FailureWithin("3s"));
        File.Delete(study.Folder["slow"]);
        Assert.Equal("the program timed out after 2 s", await FailureWithin("2s"));
        Assert.Null(await FailureWithin("1h"));
    }

    [Fact]
    public async Task A_timeout_below_the_time_of_every_stored_success_is_no_outage()
    {
        using var study = new RecordedStudy(before: "[ $1 = 2 ] && exec sleep 300; sleep 1");
        study.Write(1, study: "start: [[0, 0]]");
        (await study.Run()).Succeeded();
        study.Write(2, problem: "timeout: 500ms", study: "start: [[0, 0], [2, 0]]");
        Assert.Equal(1, (int)FirstTrial(await study.Run())["failed"]!);
    }

    [Fact]
    public async Task A_program_that_never_works_stops_the_study_even_where_points_are_known()
    {
        using var study = new RecordedStudy(before: "echo broken; exit 2");
        study.Folder.Write("known.csv", "x,y,value\n0,0,1\n");
        study.Write(problem: "known: known.csv");
        var ending = await study.Run();
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains(
            "all 20 evaluations of command failed: the program ended with exit code 2 (20 times)\nThe program printed:\nbroken",
            ending.Errors
        );
        Assert.Empty(await study.Export());
    }
}
