namespace Dunlin.Cli.Tests;

public sealed class FrontTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_program_on_the_workers_gives_the_front_of_the_same_formulas()
    {
        Skip.If(OperatingSystem.IsWindows());
        _folder.Write(
            "study.yaml",
            """
            problems:
              - variables: &variables {n: {min: 0, max: 9, type: integer}}
                objectives: [{name: cost, formula: n*n}, {name: gain, goal: maximize, formula: n*(8 - n)}]
              - variables: *variables
                objectives: [{name: cost}, {name: gain, goal: maximize}]
                command: [sh, -c, 'echo "{\"values\": [$(($0 * $0)), $(($0 * (8 - $0)))]}"', "{n}"]
            """
        );
        var results = (await DunlinProcess.Run(_folder.Path, "run", "study.yaml", "--json")).Json()[
            "results"
        ]!.AsArray();
        Assert.All(results, result =>
            Assert.Equal(
                ["[0,0]", "[1,7]", "[4,12]", "[9,15]", "[16,16]"],
                result!["trials"]![0]!["front"]!.AsArray().Select(point => point!["values"]!.ToJsonString())
            )
        );
        Assert.Contains(
            "Best front: 5 points",
            (await DunlinProcess.Run(_folder.Path, "run", "study.yaml")).Succeeded()
        );
        Assert.Equal(
            "[4,12]",
            (await DunlinProcess.Run(_folder.Path, "eval", "study.yaml", "--at", "[2]", "--json")).Json()[
                "values"
            ]!.ToJsonString()
        );
    }
}
