using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>The jobs that the runs of one output folder have left in queues, also those of earlier forms of the study.</summary>
internal sealed class RunJobs(NodeServices node, Study study)
{
    public const string FolderName = "jobs";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(45);

    private IEnumerable<LeftoverJobs> Leftovers =>
        study
            .Calls.Select(call => call.Queue)
            .OfType<QueueSettings>()
            .Select(queue =>
                (queue.Client, Root: SimulationOrders.JobsRoot(queue, node.Settings, node.Store!.ShortName))
            )
            .Concat(QueueSettings.AllClients.Select(client => (Client: client, Root: node.Settings.JobsFolder!)))
            .Distinct()
            .Select(place => new LeftoverJobs(place.Client, place.Root));

    /// <summary>What to tell the user of the jobs that go on, or null if there are none.</summary>
    public string? NoteOfUnfinished() =>
        Leftovers.Sum(jobs => jobs.Unfinished) switch
        {
            0 => null,
            1 => "1 job stays in the queue, and the next run takes it over",
            var count => FormattableString.Invariant(
                $"{count:N0} jobs stay in the queue, and the next run takes them over"
            ),
        };

    /// <summary>Cancels them, and gives what went wrong, or null.</summary>
    /// <param name="keepsFinished">Whether a job that has ended by itself stays, so that a later run can read it.</param>
    public async Task<string?> ClearAsync(bool keepsFinished)
    {
        using var limit = new CancellationTokenSource(Patience);
        try
        {
            foreach (var jobs in Leftovers)
                await jobs.ClearAsync(keepsFinished, limit.Token);
            return null;
        }
        catch (Exception error) when (error is OperationCanceledException or CannotRunException or IOException)
        {
            return "some jobs of this folder may still be in the queue, as it has not confirmed that they are cancelled";
        }
    }
}
