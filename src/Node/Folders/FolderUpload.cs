using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>Sends the folder of one evaluation to the store. Whatever goes wrong here, the outcome is handed in.</summary>
/// <param name="client">The way to the dispatcher.</param>
/// <param name="problem">Says what is kept.</param>
/// <param name="order">The lease.</param>
/// <param name="index">The evaluation's place in it.</param>
/// <param name="tell">Tells the user.</param>
internal sealed class FolderUpload(
    StudyClient client,
    ProgramProblem problem,
    Worker.Order order,
    int index,
    Action<string> tell
)
{
    // Ids travel in JSON, whose numbers are exact only up to this.
    private const long MostId = 1L << 53;

    public async Task SendAsync(EndedFolder folder, Simulation simulation)
    {
        if (!problem.Call.Keep.MayWant(simulation))
            return;
        try
        {
            await using var archive = Scratch.NewFile();
            await Blocking.Run(() => FolderArchive.Pack(folder, problem.Call.Inputs.Files, archive));
            archive.Position = 0;
            await SendAsync(Describe(simulation, archive.Length), archive);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or DamagedEntityException)
        {
            tell($"warning: the folder of an evaluation could not be kept ({error.Message.TrimEnd('.')})");
        }
        catch (OperationCanceledException)
        {
            // There is no time for the folder.
        }
    }

    private KeptFolder Describe(Simulation simulation, long bytes)
    {
        var outcome = simulation.Outcome;
        var failed = outcome.Fault is not null;

        // The best of a front, or of a noisy problem, cannot be told from one score.
        var isRanked = !problem.HasSeveralObjectives && !problem.IsNoisy;
        return new()
        {
            Id = Random.Shared.NextInt64(1, MostId),
            Trial = order.Lease.Trial,
            Number = order.Lease.Evaluations[index].Number,
            Key = order.Lease.Keys[index],
            Failed = failed,
            Violation = problem.Violations(failed ? [] : outcome.Constraints).Sum(missed => missed.Amount),
            Cost = failed ? 0 : outcome.Values[0] * problem.Objectives[0].Sign,
            Bytes = bytes,
            IsCandidate = !failed && isRanked && !problem.Call.Keep.All,
        };
    }

    private async Task SendAsync(KeptFolder folder, Stream archive)
    {
        for (var number = 0; archive.Position < archive.Length; number++)
        {
            var data = new byte[Math.Min(StudyClient.ChunkBytes, archive.Length - archive.Position)];
            await archive.ReadExactlyAsync(data);
            var put = new PutFolderChunk
            {
                Dispatcher = order.Dispatcher,
                Folder = folder,
                Chunk = new() { Index = number, Data = UnsafeByteOperations.UnsafeWrap(data) },
                IsLast = archive.Position == archive.Length,
            };
            if ((await PutAsync(put)).IsFull)
                tell(
                    "warning: the kept folders have reached the limit of 1 GB, so the worst evaluations and the latest failures are left out"
                );
        }
    }

    // While the store is away the outcome could not be stored either, so waiting for it loses nothing.
    private async Task<FolderChunkStored> PutAsync(PutFolderChunk put)
    {
        while (true)
        {
            try
            {
                return await client.PutAsync(put, order.Interruption);
            }
            catch (ClusterUnavailableException) { }
        }
    }
}
