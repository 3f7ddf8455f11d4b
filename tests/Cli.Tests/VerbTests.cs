using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Cli.Tests;

public sealed class VerbTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public VerbTests() =>
        _folder.Write(
            "root.yaml",
            "problem: {formula: sqrt(x) + y, variables: {x: [0, 1], y: [0, 1]}, constraints: [x <= 2]}"
        );

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Init_writes_a_valid_study_and_never_overwrites_one()
    {
        (await Dunlin("init")).Succeeded();
        Assert.Contains("stop: 50,000 evaluations", (await Dunlin("check", "study.yaml")).Succeeded());
        var schema = File.ReadLines(_folder["study.yaml"]).First().Split("# yaml-language-server: $schema=")[1];
        Assert.Equal((await Dunlin("schema")).Succeeded(), await File.ReadAllTextAsync(_folder[schema]));
        _folder.Write("study.yaml", "mine");
        Assert.Equal(2, (await Dunlin("init")).ExitCode);
        Assert.Equal("mine", await File.ReadAllTextAsync(_folder["study.yaml"]));
    }

    [Fact]
    public async Task Eval_does_not_clamp_and_ignores_the_locale()
    {
        var ending = await DunlinProcess.Run(
            _folder.Path,
            new Dictionary<string, string> { ["LC_ALL"] = "de_DE.UTF-8" },
            "eval",
            "root.yaml",
            "--at",
            """{"y":0.25,"x":9}""",
            "--json"
        );
        var outcome = ending.Json();
        Assert.Equal(
            (3.25, false, 7),
            ((double)outcome["value"]!, (bool)outcome["feasible"]!, (double)outcome["violations"]![0]!["by"]!)
        );
        Assert.Contains("'x' lies outside its bounds", ending.Errors);
    }

    [Fact]
    public async Task Eval_shows_the_details()
    {
        _folder.Write("d.yaml", "problem: {builtin: dispatch, units: sinha-3, demand: 850}");
        Assert.Contains(
            "feasible: yes\ndispatch:\n  300, 400, 150\n",
            (await Dunlin("eval", "d.yaml", "--at", "[300, 400]")).Succeeded().ReplaceLineEndings("\n")
        );
    }

    [Theory]
    [InlineData("chek root.yaml", 2, "did you mean 'check'?")]
    [InlineData("check", 2, "see 'dunlin check --help'")]
    [InlineData("check absent.yaml", 2, "absent.yaml: there is no such file")]
    [InlineData("list", 2, "needs one of algorithms, problems")]
    [InlineData("export results --format trials", 2, "one of: 'evaluations', 'history', ")]
    [InlineData("check .", 2, "this is a folder")]
    [InlineData("eval --jsno root.yaml --at [0,0]", 2, "did you mean '--json'?")]
    [InlineData("eval root.yaml --at {\"x\":1}", 2, "needs 'y'")]
    [InlineData("eval root.yaml --at [-1,0] --json", 1, "the evaluation failed")]
    public async Task Trouble_is_one_line_and_an_exit_code(string arguments, int exitCode, string words)
    {
        var ending = await Dunlin(arguments.Split(' '));
        Assert.Equal((exitCode, ""), (ending.ExitCode, ending.Output));
        Assert.Contains(words, ending.Errors.TrimEnd().Split('\n')[^1]);
    }

    [Fact]
    public async Task Names_stay_text()
    {
        _folder.Write("s.yaml", """{problem: {builtin: sphere, name: "[red]é\e[2J"}}""");
        Assert.Contains(@"[red]é\u001B[2J: minimize", (await Dunlin("check", "s.yaml")).Succeeded());
    }

    [Fact]
    public async Task List_describes_everything()
    {
        var (algorithms, problems) = (
            (await Dunlin("list", "algorithms")).Succeeded(),
            (await Dunlin("list", "problems")).Succeeded()
        );
        Assert.All(Algorithm.All, algorithm => Assert.Contains($"\n{algorithm.Name}: {algorithm.Summary}", algorithms));
        Assert.All(Builtins.All, builtin => Assert.Contains($"\n{builtin.Name}: {builtin.Summary}", problems));
    }

    private Task<Ending> Dunlin(params string[] arguments) => DunlinProcess.Run(_folder.Path, arguments);
}
