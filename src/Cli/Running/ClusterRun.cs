using Dunlin.Node;
using Dunlin.Seed;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Runs a study on a cluster, and leaves the output folder that a run on this machine would.</summary>
internal sealed class ClusterRun(SeedClient cluster, Study study, string folder)
{
    // Whoever has pressed Ctrl-C does not want to wait for a cluster that is away.
    private static readonly TimeSpan LastFetchLimit = TimeSpan.FromSeconds(3);

    private readonly FolderMirror _mirror = new(cluster, study, folder);
    private long _rowsBefore;

    public bool Fresh { get; init; }

    public bool RetriesFailures { get; init; }

    public bool Detaches { get; init; }

    public async Task<StudySummary> SubmitAsync(CancellationToken cancel)
    {
        // An unusable store should show now, not after days. Old trials must go now too, as a later command may do the fetching.
        if (!Detaches || ((Fresh || RetriesFailures) && File.Exists(Path.Combine(folder, LocalRun.StoreName))))
            await _mirror.PrepareAsync(Fresh, RetriesFailures, cancel);
        if (Fresh)
            await DeleteAsync(cancel);
        if (study.IsCostly && !Detaches && await cluster.FindAsync(study, cancel) is { } stored)
            _rowsBefore = (await cluster.TallyAsync(stored.Id, after: 0, cancel)).Last;
        return await cluster.SubmitAsync(study, RetriesFailures, cancel);
    }

    public async Task<RunEnd> FollowAsync(StudySummary submitted, CancellationToken cancel)
    {
        Terminal.Note($"{study.Name} is study {submitted.Id} on the cluster.");
        var end = await FetchAsync(await ClusterStudy.FollowAsync(cluster, submitted, _mirror, cancel), cancel);
        return end with { Notes = await _mirror.CompleteKeptAsync(submitted.Id, cancel) };
    }

    /// <summary>The results of a study that goes on, or null if the cluster does not give them at once.</summary>
    public async Task<RunEnd?> TryFetchSoFarAsync(StudySummary submitted)
    {
        using var limit = new CancellationTokenSource(LastFetchLimit);
        try
        {
            return await FetchAsync(await cluster.StatusAsync(submitted.Id, limit.Token), limit.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or StoreException)
        {
            return null;
        }
    }

    // The present id is deleted even if it was never used, so that the study inherits nothing.
    private async Task DeleteAsync(CancellationToken cancel)
    {
        await cluster.DeleteAsync(study.ToDefinition().Id(), cancel);
        if (study.IsCostly && await cluster.FindAsync(study, cancel) is { } ofEarlierRelease)
            await cluster.DeleteAsync(ofEarlierRelease.Id, cancel);
    }

    private async Task<RunEnd> FetchAsync(StudySummary summary, CancellationToken cancel)
    {
        var status = summary.ToStatus();
        var results = await _mirror.CompleteAsync(status, cancel);
        return new(status, results, study.IsCostly ? await cluster.TallyAsync(summary.Id, _rowsBefore, cancel) : null);
    }
}
