using System.Text.Json.Nodes;

namespace Dunlin.Cluster.Tests;

/// <summary>A study on a cluster. Every look at it asserts that <c>done</c> has neither fallen nor passed the total.</summary>
internal sealed class WatchedStudy(ProcessCluster cluster, Workload workload, string name, string id)
{
    private Task<long>? _doneAfterFault;

    public Workload Workload => workload;

    public long Done { get; private set; }

    private string Route => $"api/studies/{id}";

    public static async Task<WatchedStudy> Submit(ProcessCluster cluster, string name, Workload workload) =>
        new(cluster, workload, name, (string)(await cluster.Post("api/studies", workload.Text(name)))["id"]!);

    /// <summary>
    /// Submits a study, and pauses it with some trials done and at least half still to come. A machine too fast for
    /// that gets longer trials.
    /// </summary>
    public static async Task<WatchedStudy> Midway(ProcessCluster cluster, string name, Workload? workload = null)
    {
        for (workload ??= new(); ; workload = workload with { Iterations = 3 * workload.Iterations })
        {
            var study = await Submit(cluster, name, workload);
            await study.UntilDone(1);
            await study.Steer("pause");
            await cluster.Until($"{name} is paused", async () => (int?)(await study.Look())?["swarms"] == 0);
            if (study.Done <= workload.Trials / 2)
                return study;
            await study.Steer("cancel");
        }
    }

    /// <summary>Resumes it, and causes a fault once its swarms run. <see cref="Finishes"/> fails if that came too late.</summary>
    public async Task Strike(Func<Task> fault)
    {
        await Resume();
        await fault();
        cluster.Note($"{name} is struck with {Done} trials done");
        _doneAfterFault = NextCount();
    }

    public Task Strike(Action fault) => Strike(() =>
    {
        fault();
        return Task.CompletedTask;
    });

    public async Task Resume()
    {
        await Steer("resume");
        await Wait.Until($"{name} runs", async () => await Look() is { } status && ((int)status["swarms"]! > 0 || Done == workload.Trials));
    }

    public Task Steer(string verb) => cluster.Post($"{Route}/{verb}");

    /// <summary>Starts <c>dunlin run --cluster</c> on it.</summary>
    public DunlinProcess Attach() =>
        DunlinProcess.Start(cluster.Folder.Path, "run", cluster.Folder.Write($"{name}.yaml", workload.Text(name)), "--cluster", cluster.Urls, "--json");

    /// <summary>Its status, or null while no seed gives it.</summary>
    public async Task<JsonNode?> Look()
    {
        var before = Done;
        if (await cluster.Get($"{Route}/status") is not { } status)
            return null;
        Assert.True((string?)status["state"] != "failed", status.ToJsonString());
        Assert.Equal(workload.Trials, (int)status["progress"]!["total"]!);
        Assert.InRange(Done = (long)status["progress"]!["done"]!, before, workload.Trials);
        return status;
    }

    public Task UntilDone(long trials) => cluster.Until($"{name} has {trials} trials done", async () => await Look() is not null && Done >= trials);

    /// <summary>Waits for its end, and asserts that its results are those of one machine.</summary>
    public async Task Finishes()
    {
        if (_doneAfterFault is not null)
            Assert.True(await _doneAfterFault < workload.Trials, $"{name} may have ended before the fault, which then tested nothing");
        await UntilDone(workload.Trials);
        Assert.Equal((await workload.Alone()).ToJsonString(), (await Results()).ToJsonString());
    }

    public async Task<JsonNode> Results()
    {
        JsonNode? document = null;
        await Wait.Until($"a seed gives the results of {name}", async () => (document = await cluster.Get(Route)) is not null);
        return document!["results"]!;
    }

    private async Task<long> NextCount()
    {
        await Wait.Until($"{name} is heard of after the fault", async () => await Look() is not null);
        return Done;
    }
}
