using System.Diagnostics;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Seed;

/// <summary>
/// Keeps an output folder up with a study on a cluster, so that it can be exported while the study runs. It holds the
/// folder only while it copies, as several commands may follow one study.
/// </summary>
internal sealed class FolderMirror(SeedClient cluster, Study study, string folder)
{
    private static readonly TimeSpan LongestWaitForFolder = TimeSpan.FromSeconds(10);

    private readonly Stopwatch _sinceCopied = Stopwatch.StartNew();
    private TimeSpan _interval = TimeSpan.FromSeconds(study.IsCostly ? 0 : 2);
    private (double Progress, long Evaluations)? _copied;
    private KeptFolderMirror? _kept;
    private long _lastRow;
    private int _rowsInLastCopy;

    /// <summary>Checks that the folder can take a copy, after doing to its store what the cluster is about to do to its own.</summary>
    /// <exception cref="StoreException">It cannot.</exception>
    public async Task PrepareAsync(bool fresh, bool retriesFailures, CancellationToken cancel)
    {
        await using var copy = await OpenAsync(fresh, cancel);
        await (retriesFailures ? copy.BeginAsync(retriesFailures) : copy.CheckAsync());
    }

    /// <summary>Copies what is new, if there is any and it is time to. A folder that cannot take it shows at the end.</summary>
    public async Task UpdateAsync(StudySummary status, CancellationToken cancel)
    {
        await KeptOf(status.Id).UpdateIfDueAsync(cancel);
        var state = (status.Progress.Fraction, status.Standings?.Sum(standing => standing.Evaluations) ?? 0);
        if (_sinceCopied.Elapsed < _interval || _copied == state)
            return;
        var isFirst = _copied is null;
        var clock = Stopwatch.StartNew();
        try
        {
            await CopyAsync(status.Id, _ => Task.CompletedTask, cancel);
            _copied = state;
        }
        catch (StoreException) { }

        // The first copy is slow for reasons that do not return.
        _interval = IntervalAfter(isFirst ? TimeSpan.Zero : clock.Elapsed);
        _sinceCopied.Restart();
    }

    /// <summary>Copies the rest, and writes the same files as a local run.</summary>
    public async Task<StudyResults> CompleteAsync(StudyStatus status, CancellationToken cancel)
    {
        StudyResults? results = null;
        await CopyAsync(status.Study, async copy => results = await copy.CompleteAsync(status.State, folder), cancel);
        return results!;
    }

    /// <inheritdoc cref="KeptFolderMirror.CompleteAsync"/>
    public Task<List<string>> CompleteKeptAsync(string id, CancellationToken cancel) =>
        KeptOf(id).CompleteAsync(cancel);

    private KeptFolderMirror KeptOf(string id) =>
        _kept ??= new(
            study,
            folder,
            cancel => cluster.KeptAsync(id, cancel),
            (archive, output, cancel) => cluster.ReadKeptAsync(id, archive, output, cancel)
        );

    // Copying takes at most a tenth of the time, and far less where the cluster's own processors are the limit.
    private TimeSpan IntervalAfter(TimeSpan copying)
    {
        var hasSlowSimulations = study.IsCostly && _rowsInLastCopy < EvaluationReader.PageRows;
        var seconds = hasSlowSimulations
            ? Math.Max(1, 10 * copying.TotalSeconds)
            : Math.Max(10, 50 * copying.TotalSeconds);
        return TimeSpan.FromSeconds(seconds);
    }

    private Task CopyAsync(string id, Func<LocalCopy, Task> conclude, CancellationToken cancel) =>
        cluster.ReadStoreAsync(
            id,
            _lastRow,
            async pages =>
            {
                await using var copy = await OpenAsync(fresh: false, cancel);
                await copy.BeginAsync(retriesFailures: false);
                _rowsInLastCopy = 0;
                await foreach (var page in pages)
                {
                    await copy.AddAsync(page);
                    _rowsInLastCopy += page.Rows.Count;
                    if (page.Rows is [.., var last])
                        _lastRow = last.Id;
                }

                await conclude(copy);
            },
            cancel
        );

    private async Task<LocalCopy> OpenAsync(bool fresh, CancellationToken cancel)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(100, cancel))
        {
            try
            {
                return await LocalCopy.OpenAsync(folder, study, fresh);
            }
            catch (StoreInUseException) when (waited.Elapsed < LongestWaitForFolder) { }
        }
    }
}
