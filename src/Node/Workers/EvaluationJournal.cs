using System.Runtime.CompilerServices;
using Akka.Actor;
using Akka.Persistence;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Reads a swarm's journalled evaluations, in the order of their arrival, without waking the swarm.</summary>
internal static class EvaluationJournal
{
    private const int PageEvents = 500;

    public static async IAsyncEnumerable<EvaluationsDone> ReadAsync(
        ActorSystem system,
        string journalId,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var journal = Persistence.Instance.Apply(system).JournalFor(null);
        for (var from = 1L; ; from += PageEvents)
        {
            var page = new TaskCompletionSource<List<EvaluationsDone>>(
                TaskCreationOptions.RunContinuationsAsynchronously
            );
            journal.Tell(
                new ReplayMessages(
                    from,
                    from + PageEvents - 1,
                    PageEvents,
                    journalId,
                    system.ActorOf(Props.Create<PageReader>(page))
                )
            );
            var events = await page.Task.WaitAsync(cancel);
            foreach (var run in events.GroupBy(done => done.Run))
                yield return new() { Run = run.Key, Evaluations = { run.SelectMany(done => done.Evaluations) } };
            if (events.Count < PageEvents)
                yield break;
        }
    }

    private sealed class PageReader(TaskCompletionSource<List<EvaluationsDone>> page) : UntypedActor
    {
        private readonly List<EvaluationsDone> _events = [];

        protected override void OnReceive(object message)
        {
            if (message is ReplayedMessage replayed)
            {
                _events.Add((EvaluationsDone)replayed.Persistent.Payload);
                return;
            }

            if (message is ReplayMessagesFailure failure)
                page.SetException(new ClusterUnavailableException(failure.Cause));
            else
                page.SetResult(_events);
            Context.Stop(Self);
        }

        protected override void PostStop() => page.TrySetException(new ClusterUnavailableException());
    }
}
