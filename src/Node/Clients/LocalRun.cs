using System.Diagnostics;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>How a run ended, with its results and, for a costly study, how many outcomes it reused.</summary>
internal sealed record RunEnd(StudyStatus Status, StudyResults Results, Tally? Tally = null)
{
    /// <summary>What to tell the user of kept folders and of jobs.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>Runs or resumes a study on this machine, in the store of its output folder.</summary>
internal sealed record LocalRun(Study Study, string Folder)
{
    public const string StoreName = "study.db";

    /// <summary>A folder holds one study, whatever its name or content, so that an edit keeps the trials that it can.</summary>
    public const string StudyId = "local";

    // A plug-in's evaluation cannot be interrupted, and must not keep an interrupted run from ending.
    private static readonly TimeSpan DrainLimit = Child.Grace + TimeSpan.FromSeconds(2);

    public NodeSettings Settings { get; init; } = new();

    public bool Fresh { get; init; }

    public bool RetriesFailures { get; init; }

    public Action<ILoggingBuilder>? Logging { get; init; }

    /// <summary>Whether the user meant an interrupt to end the jobs in a queue too. Otherwise the next run takes them over.</summary>
    public Func<bool> InterruptCancelsJobs { get; init; } = () => false;

    /// <summary>Is given the node while it runs, and then null. Whoever has it may pause the study, and the run then waits.</summary>
    public Action<NodeServices?>? Share { get; init; }

    /// <summary>Runs until the study ends, or until it has been saved after an interrupt, and writes the result files.</summary>
    /// <exception cref="StoreException">The store cannot be used.</exception>
    public async Task<RunEnd> RunAsync(Action<StudyStatus> show, CancellationToken interrupt)
    {
        var settings = Settings with { JobsFolder = Path.GetFullPath(Path.Combine(Folder, RunJobs.FolderName)) };
        await using var folder = await FolderNode.OpenAsync(Folder, Study, Fresh, settings, Logging);
        try
        {
            return await folder.ExplainedAsync(troubled => RunAsync(folder, show, interrupt, troubled));
        }
        finally
        {
            Share?.Invoke(null);
        }
    }

    private async Task<RunEnd> RunAsync(
        FolderNode folder,
        Action<StudyStatus> show,
        CancellationToken interrupt,
        CancellationToken troubled
    )
    {
        var jobs = new RunJobs(folder.Node.Services, Study);
        if (Fresh && await jobs.ClearAsync(keepsFinished: false) is { } trouble)
            throw new StoreException($"{trouble}; run again when the queue answers");
        var kept = new KeptFolderMirror(
            Study,
            Folder,
            cancel => folder.Client.KeptAsync(StudyId, Study, cancel),
            (id, archive, _) => folder.Client.ReadKeptAsync(id, archive)
        );
        var submitted = await new Submitter(folder.Node.Services, Study)
        {
            RetriesFailures = RetriesFailures,
        }.SubmitAsync(StudyId, troubled);
        var before = await CountAsync(folder, submitted, after: 0);
        show(submitted);
        folder.StartWorking();
        var status = await folder.Client.SteerAsync(StudyId, StudyState.Running, troubled);
        Share?.Invoke(folder.Node.Services);
        status = await FollowAsync(folder, status, show, kept, interrupt, troubled);

        // After an outage of one simulator, the simulations that are still running are worth waiting for.
        if (status.IsPausedByOutage())
            await DrainAsync(folder.Node, interrupt);
        var results = await folder.Client.ResultsAsync(StudyId, Study, status.State, troubled);
        ResultFiles.Write(results, Folder);
        var tally = await CountAsync(folder, status, before?.Last ?? 0);
        var ofJobs = await LeaveOrClearAsync(jobs, status.State);
        var notes = await kept.CompleteAsync(troubled);
        if (ofJobs is not null)
            notes.Add($"note: {ofJobs}");
        return new(status, results, tally) { Notes = notes };
    }

    private async Task<string?> LeaveOrClearAsync(RunJobs jobs, StudyState state) =>
        state == StudyState.Paused && !InterruptCancelsJobs()
            ? jobs.NoteOfUnfinished()
            : await jobs.ClearAsync(keepsFinished: state != StudyState.Finished);

    private static async Task<StudyStatus> FollowAsync(
        FolderNode folder,
        StudyStatus status,
        Action<StudyStatus> show,
        KeptFolderMirror kept,
        CancellationToken interrupt,
        CancellationToken troubled
    )
    {
        var isSaving = false;
        bool IsWaitingForResume() =>
            status.State == StudyState.Paused && !status.IsPausedByOutage() && !interrupt.IsCancellationRequested;
        for (
            var wait = 5;
            status.State == StudyState.Running || status.Swarms > 0 || IsWaitingForResume();
            wait = NextWait(wait, status)
        )
        {
            show(status);
            await kept.UpdateIfDueAsync(troubled);
            await Task.Delay(wait, troubled);

            // The trials halt only once they have heard of every outcome, so the best point so far is the best one stored.
            if (interrupt.IsCancellationRequested && !isSaving)
            {
                isSaving = true;
                await DrainAsync(folder.Node, interrupt);
            }

            status = await (
                isSaving
                    ? folder.Client.SteerAsync(StudyId, StudyState.Paused, troubled)
                    : folder.Client.StatusAsync(StudyId, troubled)
            );
        }

        show(status);
        return status;
    }

    /// <summary>Waits until the workers have stored all that they have. An interrupt ends the simulations under way.</summary>
    private static async Task DrainAsync(LocalNode node, CancellationToken interrupt)
    {
        var sinceInterrupt = new Stopwatch();
        while (!await node.DrainAsync(interrupt.IsCancellationRequested) && sinceInterrupt.Elapsed < DrainLimit)
        {
            if (interrupt.IsCancellationRequested)
                sinceInterrupt.Start();
            await Task.Delay(interrupt.IsCancellationRequested ? 10 : 200, node.Troubled);
        }
    }

    // In milliseconds. Each look wakes several threads, so looks grow rarer, except near the end.
    private static int NextWait(int last, StudyStatus status)
    {
        var longest = status.HasSecondsLeft ? Math.Clamp(500 * status.SecondsLeft, 50, 400) : 100;
        return (int)Math.Min(last + 1 + (last / 16), longest);
    }

    private async Task<Tally?> CountAsync(FolderNode folder, StudyStatus status, long after) =>
        Study.IsCostly
            ? await folder.Client.ReadEvaluationsAsync(status, Study, evaluations => evaluations.Count(after))
            : null;
}
