using System.Text.Json.Nodes;

namespace Dunlin.Tests;

/// <summary>The <c>results</c> of a run, and the simulations that it made.</summary>
internal sealed record PaidRun(string Results, List<Call> Calls);

/// <summary>The costly studies that the first release stored, copied into a folder. The fixtures' README describes them.</summary>
internal sealed class CostlyFixtures
{
    private static readonly string Root = Repository.PathOf("tests/Cli.Tests/Fixtures/format-1-costly");
    private readonly TemporaryFolder _folder;
    private readonly string _database;

    /// <param name="folder">Where the studies run.</param>
    /// <param name="database">Whose fixtures to read: <c>sqlite</c> or <c>postgres</c>.</param>
    public CostlyFixtures(TemporaryFolder folder, string database)
    {
        _folder = folder;
        _database = database;
        foreach (var file in new DirectoryInfo(Path.Combine(Root, "studies")).GetFiles())
            file.CopyTo(folder[file.Name]);
        CallLog = folder.Write("calls", "");
    }

    /// <summary>The file that the simulator must find in the variable <c>CALLS</c>.</summary>
    public string CallLog { get; }

    public Dictionary<string, string> Environment => new() { ["CALLS"] = CallLog };

    public string PathOf(string name) => Path.Combine(Root, _database, name);

    public string ReleaseExport(string study) => File.ReadAllText(PathOf($"{study}.csv"));

    public string ReleaseResults(string study) =>
        JsonNode.Parse(File.ReadAllText(PathOf($"{study}.json")))!["results"]!.ToJsonString();

    public void Edit(string study, string from, string to)
    {
        var text = File.ReadAllText(_folder[$"{study}.yaml"]);
        Assert.Contains(from, text);
        _folder.Write($"{study}.yaml", text.Replace(from, to));
    }

    public async Task<PaidRun> Run(string study, params string[] options)
    {
        var earlier = Call.InLog(CallLog).Count;
        var ending = await DunlinProcess.Run(_folder.Path, Environment, ["run", $"{study}.yaml", "--json", .. options]);
        return new(ending.Json()["results"]!.ToJsonString(), Call.InLog(CallLog)[earlier..]);
    }

    /// <summary>Runs a study on this machine, in an empty store.</summary>
    public Task<PaidRun> RunFresh(string study) => Run(study, "--out", $"fresh-{study}");

    public async Task<string> Export(params string[] source) =>
        (await DunlinProcess.Run(_folder.Path, ["export", .. source, "--format", "evaluations"])).Succeeded();

    /// <summary>Raises the budget of the study <c>finished</c>, and asserts that a run of it reuses the release's outcomes.</summary>
    /// <param name="storedByOthers">The points that other studies in the store have paid for.</param>
    /// <param name="options">Where it runs.</param>
    public async Task AssertLargerBudgetReusesOutcomes(List<Call> storedByOthers, params string[] options)
    {
        Edit("finished", "evaluations: 32", "evaluations: 48");
        var raised = await Run("finished", options);
        var fresh = await RunFresh("finished");
        Assert.Equal(fresh.Results, raised.Results);

        // With 'cache: false' an outcome belongs to its trial, and a larger budget makes another trial.
        var shared = Call.InExport(ReleaseExport("finished")).FindAll(call => call.Problem != "uncached");
        Assert.Equal(["named", "unnamed"], shared.Intersect(fresh.Calls).Select(call => call.Problem).Distinct());
        Call.AssertOnlyNewPoints([.. shared, .. storedByOthers], Cached(fresh), Cached(raised));
        Assert.Equal(Uncached(fresh), Uncached(raised));

        static List<Call> Cached(PaidRun run) => run.Calls.FindAll(call => call.Problem != "uncached");
        static HashSet<Call> Uncached(PaidRun run) => [.. run.Calls.Except(Cached(run))];
    }
}
