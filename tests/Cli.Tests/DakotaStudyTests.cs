using System.Text.Json.Nodes;

namespace Dunlin.Cli.Tests;

public sealed class DakotaStudyTests : IDisposable
{
    // Gives awk the variables of the parameters file, by their labels.
    private const string Awk = "awk -v OFMT=%.17g '{ v[$2] = $1 } END";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("[case/driver]", "case")]
    [InlineData("[sh, case/driver]", "case/helper")]
    [InlineData("[driver]", "{from: 'case/*', into: .}")]
    public async Task A_helper_beside_the_driver_is_on_its_path(string command, string files)
    {
        WriteScript("case/driver", "helper $1 >$2");
        WriteScript("case/helper", $$"""{{Awk}} { print 3 * v["x"] }' $1""");
        WriteStudy($"command: {command}", $"files: [{files}]", "variables: {x: [0, 1]}");
        var ending = await DunlinProcess.Run(_folder.Path, "eval", "study.yaml", "--at", """{"x": 0.5}""", "--json");
        Assert.Equal(1.5, (double)ending.Json()["value"]!);
    }

    [Fact]
    public async Task Calibration_finds_the_line_of_least_squares()
    {
        // The residuals of a line at (0, 1), (1, 2) and (2, top), where top is a state variable.
        WriteScript(
            "driver",
            $$"""{{Awk}} { print v["a"] - 1; print v["a"] + v["b"] - 2; print v["a"] + 2 * v["b"] - v["top"] }' $1 >$2"""
        );
        WriteStudy(
            "command: [./driver]",
            "dakota: {calibration-terms: 3}",
            "variables: {a: [-5, 5], b: [-5, 5]}",
            "constants: {top: 6.0}"
        );
        var best = RecordedStudy.FirstTrial(await Run("stop: {evaluations: 100}"));
        Assert.Equal(1.5, (double)best["value"]!, 1e-6);
        Assert.Equal(0.5, Variable(best, "a"), 1e-3);
        Assert.Equal(2.5, Variable(best, "b"), 1e-3);
        Assert.Equal(1, (double)best["outputs"]!["least_sq_term_2"]!, 1e-3);
    }

    [Theory]
    [InlineData("minimize", 1.5)]
    [InlineData("maximize", 4)]
    public async Task A_constraints_bounds_and_a_target_hold(string goal, double x)
    {
        // On the line x + y = 3, the bounds of x - y leave x from 1.5 to 4.
        WriteScript(
            "driver",
            $$"""{{Awk}} { print v["x"], "f[0]"; print v["x"] - v["y"], "g[0]"; print v["x"] + v["y"], "h[0]" }' $1 >$2"""
        );
        WriteStudy(
            "command: [./driver]",
            $"goal: {goal}",
            "variables: {x: [-9, 9], y: [-9, 9]}",
            "outputs: [g, h]",
            "constraints: [0 <= g <= 5, h = 3]"
        );
        var best = RecordedStudy.FirstTrial(await Run("stop: {evaluations: 80}"));
        Assert.True((bool)best["feasible"]!);
        Assert.Equal(x, Variable(best, "x"), 1e-3);
        Assert.Equal(3 - x, Variable(best, "y"), 1e-3);
    }

    // With the cache, an evaluation that two searches share has the id of whichever asks first.
    [Theory]
    [InlineData("noisy: false", "use: pso-cfa, particles: 4, islands: {count: 2, every: 1}", 6)]
    [InlineData("noisy: true", "use: auto", 4)]
    public async Task Eval_id_is_unique_in_a_study_and_does_not_depend_on_the_slots(
        string key,
        string second,
        int searches
    )
    {
        var keys = $$"""
            trials: 2
            algorithms:
              - {name: one, use: pso-cfa, particles: 4}
              - {name: two, {{second}} }
            stop: {evaluations: 16}
            """;
        WriteScript(
            "driver",
            $$"""{{Awk}} { print v["eval_id"], v["x"] >>"{{_folder["calls"]}}"; print v["x"] }' $1 >$2"""
        );
        WriteStudy("command: [./driver]", "variables: {x: [0, 1]}", "cache: false", key);
        async Task<List<string>> CallsOn(string slots)
        {
            _folder.Write("calls", "");
            (await Run(keys, "--fresh", "--slots", slots)).Succeeded();
            return [.. (await File.ReadAllLinesAsync(_folder["calls"])).Order(StringComparer.Ordinal)];
        }

        var calls = await CallsOn("1");
        var ids = calls.ConvertAll(call => (long)RecordedStudy.Number(call.Split(' ')[0]));
        Assert.Equal(2 * 2 * 16, ids.Count);
        Assert.Distinct(ids);
        Assert.Equal(Enumerable.Range(0, searches), ids.Select(id => (int)(id / 1_000_000)).Distinct().Order());
        Assert.Equal(1, ids.Min());
        Assert.Equal(calls, await CallsOn("3"));
    }

    [Fact]
    public async Task A_probe_repeats_no_id()
    {
        // The last point fails, so only a probe can show that the machine works.
        var archive = Directory.CreateDirectory(_folder["archive"]).FullName;
        WriteScript(
            "driver",
            $$"""id=$({{Awk}} { print v["eval_id"] }' $1); [ $id != 3 ] && mkdir {{archive}}/$id && echo 1 >$2"""
        );
        WriteStudy("command: [./driver]", "variables: {x: [0, 1]}");
        var trial = RecordedStudy.FirstTrial(
            await Run("algorithm: {use: random, particles: 3}\nstop: {evaluations: 3}", "--slots", "1")
        );
        Assert.Equal(1, (int)trial["failed"]!);
        Assert.Contains(Directory.GetDirectories(archive), path => Path.GetFileName(path) is ['9', _, _, _, _, _]);
    }

    private static double Variable(JsonNode trial, string name) => (double)trial["x"]![name]!;

    private void WriteScript(string name, string script)
    {
        var path = _folder.Write(name, $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    private void WriteStudy(params string[] keys) =>
        _folder.Write("study.yaml", $"problem:\n  mode: dakota\n  {string.Join("\n  ", keys)}\n");

    /// <summary>Runs the problem of <see cref="WriteStudy"/> with these further keys of a study.</summary>
    private Task<Ending> Run(string keys, params string[] options)
    {
        _folder.Write("whole.yaml", File.ReadAllText(_folder["study.yaml"]) + keys);
        return DunlinProcess.Run(_folder.Path, ["run", "whole.yaml", "--out", "out", "--json", .. options]);
    }
}
