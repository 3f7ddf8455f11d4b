using System.Text.Json.Nodes;

namespace Dunlin.Soak;

/// <summary>A study on the cluster. Every look at it asserts that its count of finished trials has not fallen.</summary>
internal sealed class SubmittedStudy(ProcessCluster cluster, string name, string id)
{
    public string Name => name;

    public string Route => $"api/studies/{id}";

    /// <summary>As it was last seen.</summary>
    public string State { get; private set; } = "running";

    public long TrialsDone { get; private set; }

    /// <summary>The <c>results</c> of a study that runs undisturbed on one machine.</summary>
    public static async Task<string> ResultsAlone(ProcessCluster cluster, string name, string text)
    {
        var file = cluster.Folder.Write($"{name}.yaml", text);
        var ending = await DunlinProcess.Run(cluster.Folder.Path, "run", file, "--slots", "1", "--json");
        cluster.Note($"one machine has run {name}");
        return ending.Json()["results"]!.ToJsonString();
    }

    public static async Task<SubmittedStudy> Submit(ProcessCluster cluster, string name, string text) =>
        new(cluster, name, await cluster.Submit(text, Site.Script));

    /// <summary>Its status, or null while no seed gives it.</summary>
    public async Task<JsonNode?> Look()
    {
        if (await cluster.Get($"{Route}/status") is not { } status)
            return null;
        var done = (long)status["progress"]!["done"]!;
        Assert.True(done >= TrialsDone, $"{name} had {TrialsDone} trials done, and now: {status.ToJsonString()}");
        TrialsDone = done;
        State = (string)status["state"]!;
        return status;
    }

    public async Task AssertResultsAre(string alone)
    {
        var document = await Wait.For($"a seed gives the results of {name}", () => cluster.Get(Route));
        var results = document["results"]!.ToJsonString();
        Assert.True(alone == results, $"the results of {name} differ from one machine's:\n{results}\n{alone}");
        cluster.Note($"{name} equals one machine's");
    }
}
