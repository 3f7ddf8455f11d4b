using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using static System.FormattableString;

namespace Dunlin.Node;

/// <summary>Turns the evaluations of one lease into orders for a simulator.</summary>
internal sealed class SimulationOrders(NodeServices node, Study study, Problem problem, Worker.Order order)
{
    // What has been said of each study, and when. A notice may be lost, and the cause may come back.
    private static readonly ConditionalWeakTable<Study, ConcurrentDictionary<string, long>> Told = [];
    private static readonly TimeSpan Silence = TimeSpan.FromMinutes(1);

    public Problem Problem => problem;

    private Lease Lease => order.Lease;

    private ProgramCall? Call => (problem as ProgramProblem)?.Call;

    /// <summary>The folder that holds a folder for each of a store's evaluations that is in a queue.</summary>
    public static string JobsRoot(QueueSettings queue, NodeSettings settings, string store)
    {
        // The members that submit to one queue nearly always share a home, so any of them finds another's jobs.
        var inHome = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".dunlin", "jobs");
        return queue.Folder is null && settings.JobsFolder is { } own
            ? own
            : Path.GetFullPath(Path.Combine(queue.Folder ?? inHome, store));
    }

    public SimulationOrder For(int index)
    {
        var asked = Lease.Evaluations[index];
        var isKept = !Lease.IsProbe && Call is not null && Call.Keep != KeepRule.None;
        return new(EvaluationCodec.For(problem).Decode(asked.Point), IdOf(asked), EvaluationCodec.SeedOf(asked.Point))
        {
            JobFolder = Call?.Queue is { } queue
                ? Path.Combine(JobsRoot(queue, node.Settings, Lease.Store), NameOf(index))
                : null,

            // Nobody would look for a probe again.
            MayOutliveCancellation = () => !order.IsUnwanted && !Lease.IsProbe,
            Tell = Tell,
            Collect = isKept
                ? new FolderUpload(node.Client, (ProgramProblem)problem, order, index, Tell).SendAsync
                : null,
        };
    }

    // A driver that makes a folder for each id would fail at a probe that repeated one.
    private long IdOf(Evaluation asked)
    {
        if (Call?.Dakota is null)
            return asked.Number;
        var number = Lease.IsProbe ? EvaluationIds.NumberOfProbe(Lease.Id) : asked.Number;
        return EvaluationIds.Of(study, Lease.Trial.Key, Lease.Trial.Trial, Lease.Trial.Island, number);
    }

    private string NameOf(int index) =>
        Lease.IsProbe ? Invariant($"probe-{Lease.Id:x16}") : Convert.ToHexStringLower(Lease.Keys[index].Span);

    private void Tell(string text)
    {
        var told = Told.GetOrCreateValue(study);
        var now = Environment.TickCount64;
        if (told.TryGetValue(text, out var last) && now - last < Silence.TotalMilliseconds)
            return;
        told[text] = now;
        node.Post.Send(new PostNotices { Study = Lease.Trial.Study, Notices = { Notices.Now(text) } });
    }
}
