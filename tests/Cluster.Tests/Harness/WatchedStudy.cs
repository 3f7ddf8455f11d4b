using System.Text.Json.Nodes;
using Dunlin.Brake;

namespace Dunlin.Cluster.Tests;

/// <summary>
/// A study on a cluster, which cannot end until it is released. So a fault before that always hits trials in flight.
/// Every look at it asserts that <c>done</c> has not fallen, and that no braked trial has ended.
/// </summary>
internal sealed class WatchedStudy(ProcessCluster cluster, Workload workload, string name, string id)
{
    private const int Total = 2 * Workload.Trials;
    private long _done;

    public Workload Workload => workload;

    private string Route => $"api/studies/{id}";

    private string Brake => cluster.Folder[BrakedProblem.FileName];

    /// <summary>Submits a study, and waits until half of its trials are done and others are under way.</summary>
    public static async Task<WatchedStudy> Submit(ProcessCluster cluster, string name, Workload? workload = null)
    {
        workload ??= new();
        cluster.Folder.Write(BrakedProblem.FileName, "");
        var study = new WatchedStudy(
            cluster,
            workload,
            name,
            await cluster.Submit(workload.Text(name), BrakedProblem.Assembly)
        );
        await cluster.Until($"{name} is past its half", async () =>
            await study.Fraction() > 0.5 && study._done == Workload.Trials
        );
        return study;
    }

    /// <summary>A study with half of its trials stored, some checkpoints, and a trial in flight on every member.</summary>
    public static async Task<WatchedStudy> InFlight(ProcessCluster cluster, string name, Workload? workload = null)
    {
        var study = await Submit(cluster, name, workload);
        await study.Pause();
        await cluster.Post($"{study.Route}/resume");
        await study.UntilEveryMemberWorks();
        return study;
    }

    public async Task Pause()
    {
        await cluster.Post($"{Route}/pause");
        await Wait.Until($"{name} is paused", async () => (int?)(await Look())?["swarms"] == 0);
    }

    public async Task UntilEveryMemberWorks()
    {
        var members = cluster.Members.Where(member => member.IsRunning).ToList();
        await Wait.Until($"{name} has a swarm for every member", async () =>
            (int?)(await Look())?["swarms"] >= members.Count
        );
        foreach (var member in members)
            await Wait.Until($"{member.Name} has work", async () => await cluster.SwarmsOn(member) > 0);
        cluster.Note($"{name} is in flight");
    }

    /// <summary>Starts <c>dunlin run --cluster</c> on it.</summary>
    public DunlinProcess Attach() =>
        DunlinProcess.Start(
            cluster.Folder.Path,
            "run",
            cluster.Folder.Write($"{name}.yaml", workload.Text(name)),
            "--cluster",
            cluster.Urls,
            "--json"
        );

    /// <summary>How far it is, from 0 to 1.</summary>
    public async Task<double> Fraction() =>
        (double)(await Wait.For($"a seed knows of {name}", Look))["progress"]!["fraction"]!;

    /// <summary>Lets every study of the cluster run at full speed.</summary>
    public void Release() => File.Delete(Brake);

    /// <summary>Releases it, waits for its end, and asserts that its results are those of one machine.</summary>
    public async Task Finishes()
    {
        Release();
        await cluster.Until($"{name} has finished", async () => await Look() is not null && _done == Total);
        var document = await Wait.For($"a seed gives the results of {name}", () => cluster.Get(Route));
        Assert.Equal(await workload.Alone(), document["results"]!.ToJsonString());
    }

    /// <summary>Its status, or null while no seed gives it.</summary>
    private async Task<JsonNode?> Look()
    {
        var before = _done;
        if (await cluster.Get($"{Route}/status") is not { } status)
            return null;
        Assert.True((string?)status["state"] != "failed", status.ToJsonString());
        Assert.Equal(Total, (int)status["progress"]!["total"]!);
        Assert.InRange(
            _done = (long)status["progress"]!["done"]!,
            before,
            File.Exists(Brake) ? Workload.Trials : Total
        );
        return status;
    }
}
