using System.Data.Common;
using System.Runtime.CompilerServices;
using Akka.Actor;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>An entity did not answer: it is moving between members, or the store is away.</summary>
internal sealed class ClusterUnavailableException(Exception? cause = null)
    : Exception("the study's coordinator or its store does not answer; try again shortly", cause);

/// <summary>No study has that id, or it has been deleted.</summary>
internal sealed class UnknownStudyException(string id) : Exception($"there is no study {id}");

/// <summary>Talks to the entities from outside the actors. Every request is idempotent, so one that gets no answer is repeated.</summary>
internal sealed class StudyClient(NodeServices node)
{
    private const int ChunkBytes = 1 << 20;
    private static readonly TimeSpan AttemptTime = TimeSpan.FromSeconds(2);

    /// <summary>Submits a study under the hash of its content, so that the same study attaches to its earlier self.</summary>
    public async Task<StudyStatus> SubmitAsync(Study study, CancellationToken cancel)
    {
        var definition = study.ToDefinition();
        var id = definition.Id();
        if (await StatusAsync(id, cancel) is { State: StudyState.Unknown, Generation: 0 })
            await InheritAsync(id, definition, cancel);
        return await SubmitAsync(id, study, cancel);
    }

    /// <summary>Stores a study with its files and runs it, or goes on with it.</summary>
    public async Task<StudyStatus> SubmitAsync(string id, Study study, CancellationToken cancel)
    {
        var (definition, stored) = (study.ToDefinition(), await DefinitionAsync(id, cancel));
        foreach (var file in definition.Files.Except(stored.Files))
        {
            var content = study.Source.Files[file.Name];
            for (var index = 0; index < Chunks(file); index++)
            {
                var data = content.AsMemory(
                    index * ChunkBytes,
                    Math.Min(ChunkBytes, content.Length - (index * ChunkBytes))
                );
                var chunk = new FileChunk { Index = index, Data = UnsafeByteOperations.UnsafeWrap(data) };
                await AskAsync<FileChunk>(node.Files, new PutChunk { Hash = file.Hash, Chunk = chunk }, cancel);
            }
        }

        node.Library.Add(id, study);
        return await ChangeAsync(new SubmitStudy { Study = id, Definition = definition }, cancel);
    }

    public async Task<IReadOnlyList<StudyStatus>> ListAsync(CancellationToken cancel) =>
        (await AskAsync<StudyList>(node.Registry, new GetStudies(), cancel)).Studies;

    /// <summary>Halts a study, and erases it and its work. Even one that was never submitted then inherits nothing.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        var status = await ChangeAsync(new ForgetStudy { Study = id }, cancel);
        await InStoreAsync(store => store.EraseAsync(StoredIds.WorkBefore(id, status.Generation)));
    }

    public Task<StudyStatus> StatusAsync(string id, CancellationToken cancel) =>
        AskAsync<StudyStatus>(node.Coordinators, new GetStatus { Study = id }, cancel);

    public Task<LiveFigures> FiguresAsync(string id, IEnumerable<string> keys, CancellationToken cancel) =>
        AskAsync<LiveFigures>(node.Coordinators, new GetFigures { Study = id, Keys = { keys } }, cancel);

    public Task<StudyStatus> SteerAsync(string id, StudyState state, CancellationToken cancel) =>
        ChangeAsync(new SteerStudy { Study = id, State = state }, cancel);

    public Task<StudyDefinition> DefinitionAsync(string id, CancellationToken cancel) =>
        AskAsync<StudyDefinition>(node.Coordinators, new GetDefinition { Study = id }, cancel);

    /// <summary>The finished trials of one pairing, a page at a time.</summary>
    public async IAsyncEnumerable<TrialsFinished> PagesAsync(
        string id,
        string key,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        for (var after = 0; ; )
        {
            var page = await AskAsync<TrialsFinished>(
                node.Coordinators,
                new GetTrials
                {
                    Study = id,
                    Key = key,
                    After = after,
                },
                cancel
            );
            if (page.Trials.Count == 0)
                yield break;
            yield return page;
            after = page.Trials[^1].Trial;
        }
    }

    public async Task<StudyResults> ResultsAsync(string id, Study study, StudyState state, CancellationToken cancel)
    {
        List<IReadOnlyList<FinishedTrial>> results = [];
        foreach (var pairing in study.Pairings)
        {
            List<FinishedTrial> trials = [];
            await foreach (var page in PagesAsync(id, pairing.Key, cancel))
                trials.AddRange(page.Trials.Select(TrialRecords.ToTrial));
            results.Add(trials);
        }

        return new(study, state.Word(), results);
    }

    /// <summary>All that is stored of a study's trials and evaluations, a page at a time.</summary>
    public async IAsyncEnumerable<StudyPage> EverythingAsync(
        StudyStatus study,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var definition = await DefinitionAsync(study.Study, cancel);
        foreach (var key in definition.Pairings.Select(pairing => pairing.Key).Distinct())
        {
            await foreach (var trials in PagesAsync(study.Study, key, cancel))
                yield return new() { Trials = trials };
        }

        foreach (var swarm in definition.JournalledSwarms(study.Study, study.Generation))
        {
            await foreach (
                var evaluations in EvaluationJournal.ReadAsync(node.System, StoredIds.Evaluations(swarm), cancel)
            )
                yield return new() { Swarm = swarm, Evaluations = evaluations };
        }
    }

    /// <summary>Gives a study trials that were run elsewhere.</summary>
    public Task InheritAsync(string id, TrialsFinished trials, CancellationToken cancel) =>
        AskAsync<StudyStatus>(node.Coordinators, new InheritTrials { Study = id, Trials = trials }, cancel);

    /// <summary>Reads a stored study, in order to work on it. Whoever submitted it has checked that its results fit in memory.</summary>
    public async Task<Study> FetchStudyAsync(string id)
    {
        try
        {
            return StudyReader.Read(await FetchSourceAsync(id), node.Settings.AllowPrograms, holdsResults: false);
        }
        catch (InputException mistake)
        {
            // It was read when it was submitted, so the cause lies with this member.
            throw new InputException(mistake.File, mistake.Line, $"on the member {node.Address}, {mistake.Reason}");
        }
    }

    private async Task<StudySource> FetchSourceAsync(string id)
    {
        var definition = await DefinitionAsync(id, CancellationToken.None);
        if (definition.Pairings.Count == 0)
            throw new UnknownStudyException(id);
        Dictionary<string, byte[]> files = [];
        foreach (var file in definition.Files)
        {
            var content = files[file.Name] = new byte[file.Length];
            for (var index = 0; index < Chunks(file); index++)
            {
                var chunk = await AskAsync<FileChunk>(
                    node.Files,
                    new GetChunk { Hash = file.Hash, Index = index },
                    CancellationToken.None
                );
                chunk.Data.CopyTo(content, index * ChunkBytes);
            }

            if (StudyDefinitions.Hash(content) != file.Hash)
                throw new StoreException($"the stored copy of {file.Name} is damaged");
        }

        return new(definition.FileName, definition.Text, files);
    }

    private static long Chunks(FileEntry file) => (file.Length + ChunkBytes - 1) / ChunkBytes;

    // An edited study has a new id, so it takes the trials that still apply from the last one of its name.
    private async Task InheritAsync(string id, StudyDefinition definition, CancellationToken cancel)
    {
        if (
            (await ListAsync(cancel)).LastOrDefault(listed => listed.Name == definition.Name && listed.Study != id)
            is not { } earlier
        )
            return;
        var generation = (await StatusAsync(earlier.Study, cancel)).Generation;
        var swarms = definition.JournalledSwarms(earlier.Study, generation).ToLookup(swarm => (swarm.Key, swarm.Trial));
        foreach (var key in definition.Pairings.Select(pairing => pairing.Key).Distinct())
        {
            await foreach (var page in PagesAsync(earlier.Study, key, cancel))
            {
                var journals = page
                    .Trials.SelectMany(trial => swarms[(key, trial.Trial)])
                    .Select(swarm =>
                        (StoredIds.Evaluations(swarm), StoredIds.Evaluations(new(swarm) { Study = id, Generation = 0 }))
                    )
                    .ToList();
                if (journals.Count > 0)
                    await InStoreAsync(store => store.CopyEventsAsync(journals));
                await InheritAsync(id, page, cancel);
            }
        }
    }

    private async Task InStoreAsync(Func<Store, Task> change)
    {
        try
        {
            await change(node.Store!);
        }
        catch (Exception away) when (away is DbException or System.Net.Sockets.SocketException)
        {
            node.Log.StoreFailed("a request", away.GetBaseException().Message);
            throw new ClusterUnavailableException(away);
        }
    }

    // A change is acknowledged only once the registry has it, because that is who brings a running study back.
    private async Task<StudyStatus> ChangeAsync(object request, CancellationToken cancel)
    {
        var status = await AskAsync<StudyStatus>(node.Coordinators, request, cancel);
        await AskAsync<StudyList>(node.Registry, new ListStudy { Status = status }, cancel);
        return status;
    }

    private async Task<T> AskAsync<T>(IActorRef route, object request, CancellationToken cancel)
    {
        for (var waited = AttemptTime; ; waited += AttemptTime)
        {
            try
            {
                var answer = await route.Ask(request, AttemptTime, cancel);
                return answer is EntityDamaged damage ? throw new DamagedEntityException(damage.Error) : (T)answer;
            }
            catch (AskTimeoutException silence)
            {
                if (waited >= node.Settings.Patience)
                    throw new ClusterUnavailableException(silence);
            }
        }
    }
}
