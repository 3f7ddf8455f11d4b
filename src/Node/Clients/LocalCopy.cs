using Akka.Actor;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Copies what a cluster has stored of a study into an output folder, which is then as if the study had run there.</summary>
internal sealed class LocalCopy : IAsyncDisposable
{
    private readonly SqliteStore _store;
    private readonly LocalNode _node;
    private (string Id, IActorRef Actor)? _journal;

    private LocalCopy(SqliteStore store, LocalNode node) => (_store, _node) = (store, node);

    /// <summary>Checks that the folder can take a copy, after emptying its store if asked to.</summary>
    /// <exception cref="StoreException">It cannot.</exception>
    public static async Task PrepareAsync(string folder, bool fresh)
    {
        await using var copy = await OpenAsync(folder, fresh);
        await copy.ExplainedAsync(cancel => copy._node.Services.Client.StatusAsync(LocalRun.StudyId, cancel));
    }

    public static async Task<LocalCopy> OpenAsync(string folder, bool fresh = false)
    {
        var store = new SqliteStore(Path.Combine(folder, LocalRun.StoreName), fresh);
        var node = await LocalNode.StartAsync(new() { Slots = 1 }, store);

        // With no member to give them to, the coordinator starts no trials.
        node.Services.Roster.Members = [];
        return new(store, node);
    }

    /// <summary>Adds a page. One that is there already changes nothing.</summary>
    public Task AddAsync(StudyPage page) =>
        ExplainedAsync(async cancel =>
        {
            if (page.Trials is not null)
            {
                await _node.Services.Client.InheritAsync(LocalRun.StudyId, page.Trials, cancel);
                return;
            }

            var id = StoredIds.Evaluations(new(page.Swarm) { Study = LocalRun.StudyId, Generation = 0 });
            if (_journal?.Id != id)
            {
                _journal?.Actor.Tell(HandOver.Instance);
                _journal = (
                    id,
                    _node.Services.System.ActorOf(EntityKind.Entity(() => new JournalCopy(id, _node.Services)))
                );
            }

            await _journal.Value.Actor.Ask<WorkStored>(page.Evaluations, cancel);
        });

    /// <summary>Ends the copy, and writes the result files from it.</summary>
    public async Task<StudyResults> CompleteAsync(Study study, StudyState state, string folder)
    {
        StudyResults? results = null;
        await ExplainedAsync(async cancel =>
        {
            var client = _node.Services.Client;
            await client.SubmitAsync(LocalRun.StudyId, study, cancel);
            await client.SteerAsync(LocalRun.StudyId, state, cancel);
            results = await client.ResultsAsync(LocalRun.StudyId, study, state, cancel);
        });
        ResultFiles.Write(results!, folder);
        return results!;
    }

    public async ValueTask DisposeAsync()
    {
        await _node.DisposeAsync();
        _store.Dispose();
    }

    private async Task ExplainedAsync(Func<CancellationToken, Task> work)
    {
        try
        {
            await work(_node.Troubled);
        }
        catch (OperationCanceledException) when (_node.Trouble is { } trouble)
        {
            throw _store.Explain(trouble);
        }
    }

    private sealed class JournalCopy : StoredActor
    {
        public JournalCopy(string id, NodeServices node)
            : base(id, node)
        {
            HashSet<(int Run, long Number)> known = [];
            Recover<EvaluationsDone>(done =>
                known.UnionWith(done.Evaluations.Select(record => (done.Run, record.Number)))
            );
            Command<EvaluationsDone>(done =>
            {
                var news = done.Evaluations.Where(record => known.Add((done.Run, record.Number))).ToList();
                if (news.Count == 0)
                    Sender.Tell(new WorkStored());
                else
                    Persist(new EvaluationsDone { Run = done.Run, Evaluations = { news } }, _ =>
                        Sender.Tell(new WorkStored())
                    );
            });
        }
    }
}
