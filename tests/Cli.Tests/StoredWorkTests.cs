using System.Text.Json.Nodes;
using static Dunlin.Cli.Tests.RecordedStudy;

namespace Dunlin.Cli.Tests;

/// <summary>What becomes of stored evaluations when a study is edited, stopped or read.</summary>
public sealed class StoredWorkTests
{
    [Fact]
    public async Task Edits_that_cannot_change_an_outcome_repeat_nothing_and_the_run_says_so()
    {
        using var study = new RecordedStudy();
        Assert.DoesNotContain("Reused", (await study.Run()).Errors);
        study.Write(30, problem: "timeout: 1h\n  retries: 2\n  mode: once\n  name: other", study: "name: renamed");
        var extended = await study.Run();
        Assert.Contains("Reused 20 stored outcomes, and simulated 10.", extended.Errors);
        Assert.Equal(
            Enumerable.Range(1, 30),
            (await study.Export()).Select(row => (int)Number(row["evaluation"])).Order()
        );

        // The variables change places, and there is a new formula, which the best point first breaks and then meets.
        var best = FirstTrial(extended);
        async Task<(double?, bool)> BestUnder(string constraint)
        {
            study.Write(
                1,
                problem: $"constraints: [{constraint}]",
                study: $"start: [{best["x"]!.ToJsonString()}]",
                variables: "{y: [-9, 9], x: [-9, 9]}"
            );
            var constrained = FirstTrial(await study.Run());
            return ((double?)constrained["value"], (bool)constrained["feasible"]!);
        }

        Assert.Equal((null, false), await BestUnder("x >= 5"));
        Assert.Equal(((double)best["value"]!, true), await BestUnder("x <= 5"));
        Assert.Equal(30, study.Calls.Length);

        var exported = await study.Export();
        Assert.Equal(study.Calls.Order(), exported.Select(row => $"{row["x"]},{row["y"]}").Order());
        Assert.Equal(29, exported.Count(row => row["algorithm"] == "pso-cfa (earlier)"));

        study.Write(30);
        Assert.Equal(best.ToJsonString(), FirstTrial(await study.Run("--fresh")).ToJsonString());
        Assert.Equal(30, study.Repeats);
    }

    [Fact]
    public async Task A_choice_is_known_by_its_text_wherever_it_stands()
    {
        using var study = new RecordedStudy(reply: "echo ${#2}");
        study.Write(9, variables: "{x: {choices: [1]}, y: {choices: [a, bb, ccc]}}", algorithm: "auto");
        (await study.Run()).Succeeded();
        study.Write(9, variables: "{x: {choices: [1]}, y: {choices: [dddd, ccc, bb]}}", algorithm: "auto");
        Assert.Equal("bb", (string?)FirstTrial(await study.Run())["x"]!["y"]);
        Assert.Equal(["1,a", "1,bb", "1,ccc", "1,dddd"], study.Calls.Order(StringComparer.Ordinal));
        Assert.Equal(
            ["a=1", "bb=2", "ccc=3", "dddd=4"],
            (await study.Export()).Select(row => $"{row["y"]}={row["value"]}").Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public async Task A_program_that_may_read_its_json_by_place_gets_a_warning_when_the_variables_change_places()
    {
        using var folder = new TemporaryFolder();
        async Task<string> Errors(string variables)
        {
            folder.Write(
                "study.yaml",
                $"{{problem: {{command: [echo, '1'], variables: {{{variables}}}}}, stop: {{evaluations: 1}}}}"
            );
            return (await DunlinProcess.Run(folder.Path, "run", "study.yaml")).Errors;
        }

        Assert.DoesNotContain("warning", await Errors("x: [0, 1], y: [0, 1]"));
        Assert.Contains(
            "warning: the variables of 'command' stand in another order",
            await Errors("y: [0, 1], x: [0, 1]")
        );
    }

    [Fact]
    public async Task A_changed_file_is_named_and_its_old_outcomes_are_kept()
    {
        using var study = new RecordedStudy();
        study.Folder.Write("mesh.dat", "coarse");
        study.Write(5, problem: "files: [mesh.dat]");
        (await study.Run()).Succeeded();
        study.Folder.Write("mesh.dat", "fine");
        Assert.Contains("simulated anew. 'mesh.dat' has changed", (await study.Run()).Errors);
        Assert.Equal(5, study.Repeats);

        study.Folder.Write("mesh.dat", "coarse");
        study.Write(10, problem: "files: [mesh.dat]");
        Assert.DoesNotContain("anew", (await study.Run()).Errors);
        Assert.Equal(15, study.Calls.Length);
    }

    [SkippableFact]
    public async Task A_changed_program_outside_the_study_is_named_until_the_run_starts_afresh()
    {
        Skip.If(OperatingSystem.IsWindows());
        using var study = new RecordedStudy();
        var program = study.Folder["sim.sh"];
        study.Write(5, program: $"sh, {program}");
        (await study.Run()).Succeeded();
        Assert.DoesNotContain("warning", (await study.Run()).Errors);
        await File.AppendAllTextAsync(program, "# version 2\n");
        Assert.Matches(
            $"warning: '{program}' has changed since outcomes were stored.*--fresh",
            (await study.Run()).Errors
        );
        Assert.Equal(0, study.Repeats);
        Assert.DoesNotContain("warning", (await study.Run("--fresh")).Errors + (await study.Run()).Errors);
        Assert.Equal(5, study.Repeats);
    }

    [Fact]
    public async Task Without_the_cache_outcomes_belong_to_their_trial()
    {
        using var study = new RecordedStudy();
        study.Write(2, problem: "cache: false", study: "trials: 2\nstart: [[1, 1], [1, 1]]");
        (await study.Run()).Succeeded();
        (await study.Run()).Succeeded();
        Assert.Equal(["1,1", "1,1", "1,1", "1,1"], study.Calls);
    }

    [Fact]
    public async Task A_stopped_run_shows_its_best_stored_point_and_an_export_leaves_a_running_one_alone()
    {
        // The fourth batch never ends, though some of its points do. Each is slow enough to have a lease to itself.
        using var study = new RecordedStudy(
            before: "sleep 0.01; [ $(wc -l < $HERE/calls) -lt 17 ] || { echo $$ >> $HERE/held; exec sleep 300; }"
        );
        study.Write(100);
        using var run = DunlinProcess.Start(study.Folder.Path, "run", "study.yaml", "--out", "out", "--slots", "1");
        await Processes.Noted(study.Folder["held"], 1);

        string[] files = [study.Folder["out/study.db"], study.Folder["out/study.db-wal"]];
        var rows = await study.Export();
        Assert.Equal(17, rows.Count);
        run.Signal("TERM");
        var ending = await run.Ended();
        Assert.Equal(130, ending.ExitCode);

        var lowest = rows.MinBy(row => Number(row["value"]))!;
        var unfinished = Assert.Single(
            JsonNode.Parse(await File.ReadAllTextAsync(study.Folder["out/result.json"]))!["unfinished"]!.AsArray()
        )!;
        Assert.Equal(
            $$"""{"problem":"command","algorithm":"pso-cfa","trial":1,"value":{{lowest["value"]}},"x":{"x":{{lowest["x"]}},"y":{{lowest["y"]}}},"feasible":true,"evaluations":17}""",
            unfinished.ToJsonString()
        );
        Assert.Contains($"Best: {Number(lowest["value"]):g10} (pso-cfa, trial 1)", ending.Output);

        // After a kill the last evaluations are only in the log, which a reader must neither fold in nor remove.
        study.Folder.Write("calls", string.Concat(Enumerable.Repeat("0,0\n", 15)));
        using var killed = DunlinProcess.Start(study.Folder.Path, "run", "study.yaml", "--out", "out", "--slots", "1");
        await Processes.Noted(study.Folder["held"], 2);
        killed.Kill();
        var before = files.Select(File.ReadAllBytes).ToList();
        Assert.Equal(19, (await study.Export()).Count);
        Assert.Equal(before, files.Select(File.ReadAllBytes));
    }

    [Fact]
    public async Task Known_points_from_an_earlier_run_are_not_simulated_and_may_be_the_answer()
    {
        using var study = new RecordedStudy();
        var earlier = FirstTrial(await study.Run());
        Directory.Move(study.Folder["out"], study.Folder["earlier"]);
        study.Write(10, problem: "known: {from: earlier}");
        var trial = FirstTrial(await study.Run());
        Assert.Equal(earlier["x"]!.ToJsonString(), trial["x"]!.ToJsonString());
        Assert.Equal(20, study.Calls.Length);
    }

    [Fact]
    public async Task A_stream_program_ends_when_its_problem_is_done()
    {
        using var folder = new TemporaryFolder();
        folder.Write("first.sh", """echo $$ >> "$1/ids"; while read -r point; do echo 1; done""");
        folder.Write("second.sh", """until [ -e "$1/go" ]; do sleep 0.05; done; echo 1""");
        folder.Write(
            "study.yaml",
            $$$"""
            problems:
              - {name: first, command: [sh, first.sh, {{{folder.Path}}}], mode: stream, variables: {x: [0, 1]}}
              - {name: second, command: [sh, second.sh, {{{folder.Path}}}], variables: {x: [0, 1]}, stop: {evaluations: 1}}
            stop: {evaluations: 6}
            """
        );
        using var run = DunlinProcess.Start(folder.Path, "run", "study.yaml", "--slots", "2");
        await Processes.Noted(folder["ids"], 1);
        await Processes.Until(
            () => run.Printed.Contains("1/2 trials", StringComparison.Ordinal),
            "the first problem is not done"
        );
        await Processes.Gone(await File.ReadAllLinesAsync(folder["ids"]));
        folder.Write("go", "");
        (await run.Ended()).Succeeded();
    }
}
