using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Dunlin.Soak;

/// <summary>A costly study with a simulator of its own, which is edited while it runs and after it has ended.</summary>
internal sealed class CostlyStudy(ProcessCluster cluster, Site site, string name, Traits traits)
{
    private const string SimulationSeconds = "0.05";
    private const int StoredBeforeEdit = 20;
    private const int PageRows = 500;

    // A point's outcome was stored no later than the API first listed it.
    private readonly ConcurrentDictionary<Point, DateTimeOffset> _storedBy = [];
    private readonly string _log = cluster.Folder.Write($"{name}.calls", "");
    private int _stops;
    private int _waitingForLicence;

    /// <summary>How often an outage has stopped one of its editions.</summary>
    public int Stops => _stops;

    public bool IsWaitingForLicence => Volatile.Read(ref _waitingForLicence) > 0;

    public CallCount Count() => CallCount.Of(CallLog.Read(_log), _storedBy);

    /// <param name="edits">The first comes while the original runs, and the others together once both have ended.</param>
    /// <param name="alone">Gives one machine's results.</param>
    /// <param name="cancel">Ends it early.</param>
    public async Task Run(Edition[] edits, Func<Edition, string> alone, CancellationToken cancel)
    {
        Task RunEdition(Edition edition) => Run(edition, alone(edition), cancel);

        var original = RunEdition(Edition.Original);
        while (_storedBy.Count < StoredBeforeEdit && !original.IsCompleted)
            await Task.Delay(Wait.Interval, cancel);
        await Tasks.AllOrFirstFailure([original, RunEdition(edits[0])]);
        await Tasks.AllOrFirstFailure(edits.Skip(1).Select(RunEdition));

        // Repeats could not be told if the log and the API did not name the same points.
        var count = Count();
        Assert.NotEmpty(_storedBy);
        Assert.Empty(_storedBy.Keys.Except(count.Calls.Where(call => call.IsSimulation).Select(call => call.Point)));
        cluster.Note($"{name}: {CallCount.Describe([count])}");
        count.AssertOnlyProbesRepeat(name);
    }

    private async Task Run(Edition edition, string alone, CancellationToken cancel)
    {
        var text = edition.Text(name, site.Command(Path.GetFileName(_log), SimulationSeconds, traits));
        var study = await SubmittedStudy.Submit(cluster, $"{name} ({edition.Name})", text);
        var after = 0L;
        while (true)
        {
            var status = await study.Look();
            var page = await cluster.Get($"{study.Route}/evaluations?limit={PageRows}&after={after}");
            if (page is not null)
            {
                NoteStored(page);
                after = (long)page["next"]!;
            }

            if (study.State == "finished" && page?["evaluations"] is JsonArray { Count: < PageRows })
                break;
            if (status is not null && study.State is not ("running" or "finished"))
                await ResumeAfterOutage(study, status, cancel);
            await Task.Delay(Wait.Interval, cancel);
        }

        await study.AssertResultsAre(alone);
    }

    private void NoteStored(JsonNode page)
    {
        var now = DateTimeOffset.UtcNow;
        foreach (var row in page["evaluations"]!.AsArray().Where(row => (string?)row!["state"] != "running"))
            _storedBy.TryAdd(new((double)row!["x"]!["x"]!, (double)row["x"]!["y"]!), now);
    }

    // An outage pauses a study. If it comes before any point has worked, nothing tells it from a broken program, and the study fails.
    private async Task ResumeAfterOutage(SubmittedStudy study, JsonNode status, CancellationToken cancel)
    {
        Assert.True(
            study.State is "paused" or "failed" && status["error"] is not null && Count().With(Fate.NoLicence) > 0,
            $"{study.Name} has stopped with no outage: {status.ToJsonString()}"
        );
        cluster.Note($"{study.Name} is {study.State}: {((string)status["error"]!).ReplaceLineEndings("")}");
        Interlocked.Increment(ref _stops);
        Interlocked.Increment(ref _waitingForLicence);
        while (site.IsLicenceServerDown)
            await Task.Delay(Wait.Interval, cancel);
        Interlocked.Decrement(ref _waitingForLicence);
        await cluster.Post($"{study.Route}/resume");
    }
}
