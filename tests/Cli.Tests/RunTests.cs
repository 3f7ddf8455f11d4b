using System.Text.Json.Nodes;
using Dunlin.Brake;
using Microsoft.Data.Sqlite;

namespace Dunlin.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private const string Endless = "{problem: {builtin: sphere}, algorithm: spso, stop: {iterations: 1e12}}";
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(
        """
            problems:
              - {builtin: dispatch, units: sinha-13, demand: 1800}
              - {builtin: ackley, dimension: 5, shift: {seed: 1}, rotate: {seed: 2}}
              - {formula: "log(x)^2 + tanh(y)*sin(1000*x) + x^y", variables: {x: {min: 0.01, max: 9, scale: log}, y: [-1, 1]}}
            algorithms: [auto, spso, hpsom, hgapso, hgpso, hpsowm]
            stop: {evaluations: 1500}
            """
    )]
    [InlineData(
        """
            problems:
              - {builtin: ackley, dimension: 9, shift: {seed: 1}, rotate: {seed: 2}}
              - name: constrained
                formula: "log(x)^2 + sqrt(y) * n + c * x"
                variables: {x: {min: 0.01, max: 9, scale: log}, y: [-1, 1], n: {min: 1, max: 9, type: integer}, c: {choices: [3, 1, 2]}}
                constraints: [x * y >= 0.3]
              - {name: front, objectives: [{formula: x^2 + y^2}, {formula: "cos(x) + (y - 1)^2"}], variables: {x: [-3, 3], y: [-3, 3]}}
            algorithm: model-based
            stop: {evaluations: 45}
            """
    )]
    public async Task Every_instruction_set_and_locale_gives_the_same_results(string study)
    {
        _folder.Write("study.yaml", study);
        var first = await Results([]);
        Assert.Equal(
            first,
            await Results(
                new()
                {
                    ["DOTNET_EnableAVX512"] = "0",
                    ["DOTNET_TieredCompilation"] = "0",
                    ["LC_ALL"] = "de_DE.UTF-8",
                }
            )
        );
        Assert.Equal(first, await Results(new() { ["DOTNET_EnableHWIntrinsic"] = "0" }));

        async Task<string> Results(Dictionary<string, string> environment) =>
            (await DunlinProcess.Run(_folder.Path, environment, "run", "study.yaml", "--fresh", "--json")).Json()[
                "results"
            ]!.ToJsonString();
    }

    [Fact]
    public async Task A_killed_run_goes_on_to_the_same_results()
    {
        _folder.Write(
            "study.yaml",
            $"{{trials: 3, problems: [{{builtin: rastrigin, stop: {{iterations: 200}}}}, {BrakedProblem.Text}], algorithm: hpsowm}}"
        );
        var brake = _folder.Write(BrakedProblem.FileName, "");
        using (var killed = DunlinProcess.Start(_folder.Path, "run", "study.yaml", "--out", "killed", "--slots", "1"))
        {
            await Stored(killed, "killed", "journal WHERE manifest = 'TrialsFinished'");
            await Stored(killed, "killed", "snapshot");
            killed.Kill();
        }

        File.Delete(brake);
        Assert.Equal(
            (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json")).Succeeded(),
            (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json", "--out", "killed")).Succeeded()
        );
    }

    [Fact]
    public async Task A_second_run_is_refused_and_ctrl_c_saves_the_first()
    {
        _folder.Write("study.yaml", Endless);
        using var first = DunlinProcess.Start(
            _folder.Path,
            "run",
            "study.yaml",
            "--out",
            "out",
            "--slots",
            "1",
            "--fresh"
        );
        await Stored(first, "out", "snapshot");
        var second = await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--out", "out", "--fresh");
        Assert.Equal(1, second.ExitCode);
        Assert.Contains("another dunlin is already using", second.Errors);

        first.Signal("INT");
        var interrupted = await first.Ended();
        Assert.Equal(130, interrupted.ExitCode);
        Assert.Contains("Run the same command without --fresh to go on.", interrupted.Errors);
        Assert.Equal(
            "paused",
            (string?)JsonNode.Parse(await File.ReadAllTextAsync(_folder["out/result.json"]))!["state"]
        );
        Assert.Equal(1, Count("out", "snapshot"));
    }

    [Fact]
    public async Task A_run_in_which_everything_fails_exits_with_1_and_says_why()
    {
        _folder.Write("study.yaml", "problem: {formula: log(x), variables: {x: [-2, -1]}}");
        var ending = await DunlinProcess.Run(_folder.Path, "run", "study.yaml");
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains("NaN", ending.Errors);
    }

    [Fact]
    public async Task A_run_starts_from_an_earlier_one_but_never_replaces_it()
    {
        const string Problem = "problem: {builtin: rosenbrock, dimension: 4}";
        _folder.Write("first.yaml", $"{{{Problem}, stop: {{evaluations: 2000}}}}");
        _folder.Write("second.yaml", $"{{{Problem}, stop: {{evaluations: 1}}, start: {{from: results/first}}}}");
        Assert.Equal(await Best("first.yaml"), await Best("second.yaml"));
        var refusal = await DunlinProcess.Run(_folder.Path, "run", "second.yaml", "--out", "./results/first/");
        Assert.Equal(2, refusal.ExitCode);
        Assert.Contains("which this run would replace", refusal.Errors);

        async Task<double> Best(string study) =>
            (double)
                (await DunlinProcess.Run(_folder.Path, "run", study, "--json")).Json()["results"]![0]!["summary"]![
                    "best"
                ]!;
    }

    private async Task Stored(DunlinProcess run, string output, string rows)
    {
        for (var look = 0; Count(output, rows) == 0; look++)
        {
            Assert.True(look < 2400 && !run.HasExited, $"nothing was stored in {rows}");
            await Task.Delay(50);
        }
    }

    private long Count(string output, string rows)
    {
        try
        {
            using var connection = new SqliteConnection(
                $"Data Source={_folder[$"{output}/study.db"]};Mode=ReadOnly;Pooling=false"
            );
            connection.Open();
            using var command = connection.CreateCommand();
            command.CommandText = $"SELECT count(*) FROM {rows}";
            return (long)command.ExecuteScalar()!;
        }
        catch (SqliteException)
        {
            return 0;
        }
    }
}
