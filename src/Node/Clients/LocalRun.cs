using Dunlin.Messages;
using Dunlin.Studies;
using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>How a run ended, with the trials that are finished.</summary>
internal sealed record RunEnd(StudyStatus Status, StudyResults Results);

/// <summary>Runs or resumes a study on this machine, in the store of its output folder.</summary>
internal sealed record LocalRun(Study Study, string Folder)
{
    public const string StoreName = "study.db";

    /// <summary>A folder holds one study, whatever its name or content, so that an edit keeps the trials that it can.</summary>
    public const string StudyId = "local";

    public NodeSettings Settings { get; init; } = new();

    public bool Fresh { get; init; }

    public Action<ILoggingBuilder>? Logging { get; init; }

    /// <summary>Is given the node while it runs, and then null. Whoever has it may pause the study, and the run then waits.</summary>
    public Action<NodeServices?>? Share { get; init; }

    /// <summary>Runs until the study ends, or until it has been saved after an interrupt, and writes the result files.</summary>
    /// <exception cref="StoreException">The store cannot be used.</exception>
    public async Task<RunEnd> RunAsync(Action<StudyStatus> show, CancellationToken interrupt)
    {
        using var store = new SqliteStore(Path.Combine(Folder, StoreName), Fresh);
        await using var node = await LocalNode.StartAsync(Settings, store, Logging);
        var (client, troubled) = (node.Services.Client, node.Troubled);
        try
        {
            var status = await client.SubmitAsync(StudyId, Study, troubled);
            Share?.Invoke(node.Services);
            bool Waits() => status.State == StudyState.Paused && !interrupt.IsCancellationRequested;
            for (
                var wait = 5;
                status.State == StudyState.Running || status.Swarms > 0 || Waits();
                wait = NextWait(wait, status)
            )
            {
                show(status);
                await Task.Delay(wait, troubled);
                status = await (
                    interrupt.IsCancellationRequested
                        ? client.SteerAsync(StudyId, StudyState.Paused, troubled)
                        : client.StatusAsync(StudyId, troubled)
                );
            }

            show(status);
            var results = await client.ResultsAsync(StudyId, Study, status.State, troubled);
            ResultFiles.Write(results, Folder);
            return new(status, results);
        }
        catch (OperationCanceledException) when (node.Trouble is { } trouble)
        {
            throw store.Explain(trouble);
        }
        finally
        {
            Share?.Invoke(null);
        }
    }

    // In milliseconds. Each look wakes several threads, so looks grow rarer, except near the end.
    private static int NextWait(int last, StudyStatus status) =>
        (int)
            Math.Min(
                last + 1 + (last / 16),
                status.HasSecondsLeft ? Math.Clamp(500 * status.SecondsLeft, 50, 400) : 100
            );
}
