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
    public const int ChunkBytes = 1 << 20;
    private static readonly TimeSpan AttemptTime = TimeSpan.FromSeconds(2);

    /// <inheritdoc cref="Submitter.SubmitAsync(CancellationToken)"/>
    public Task<StudyStatus> SubmitAsync(Study study, CancellationToken cancel) =>
        new Submitter(node, study).SubmitAsync(cancel);

    /// <inheritdoc cref="Submitter.SubmitAsync(string, CancellationToken)"/>
    public Task<StudyStatus> SubmitAsync(string id, Study study, CancellationToken cancel) =>
        new Submitter(node, study).SubmitAsync(id, cancel);

    public async Task StoreFileAsync(FileEntry file, byte[] content, CancellationToken cancel)
    {
        for (var index = 0; index < Chunks(file); index++)
        {
            var start = index * ChunkBytes;
            var data = content.AsMemory(start, Math.Min(ChunkBytes, content.Length - start));
            var chunk = new FileChunk { Index = index, Data = UnsafeByteOperations.UnsafeWrap(data) };
            await AskAsync<FileChunk>(node.Files, new PutChunk { Hash = file.Hash, Chunk = chunk }, cancel);
        }
    }

    public async Task<IReadOnlyList<StudyStatus>> ListAsync(CancellationToken cancel) =>
        (await AskAsync<StudyList>(node.Registry, new GetStudies(), cancel)).Studies;

    /// <summary>Halts a study, and erases it and its work. Even one that was never submitted then inherits nothing.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        var status = await ChangeAsync(new ForgetStudy { Study = id }, cancel);
        await InStoreAsync(store => store.EraseWorkAsync(id, status.Generation));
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
        // The unfinished trials are read first, so that one that ends meanwhile is not missing from both.
        var unfinished = await UnfinishedAsync(id, cancel);
        List<IReadOnlyList<FinishedTrial>> results = [];
        foreach (var pairing in study.Pairings)
        {
            List<FinishedTrial> trials = [];
            await foreach (var page in PagesAsync(id, pairing.Key, cancel))
                trials.AddRange(page.Trials.Select(TrialRecords.ToTrial));
            results.Add(trials);
            unfinished.RemoveAll(progress =>
                progress.Key == pairing.Key && trials.Exists(trial => trial.Trial == progress.SoFar.Trial)
            );
        }

        var found = new StudyResults(study, state.Word(), results)
        {
            Unfinished = UnfinishedTrials.Of(study, unfinished),
        };
        if (!study.HasOutputs())
            return found;
        return await ReadEvaluationsAsync(await StatusAsync(id, cancel), study, evaluations =>
            found.WithOutputs(evaluations.Of)
        );
    }

    /// <summary>The folders that a study keeps, as its trials now stand.</summary>
    public async Task<KeptListing> KeptAsync(string id, Study study, CancellationToken cancel)
    {
        var status = await StatusAsync(id, cancel);
        var results = await ResultsAsync(id, study, status.State, cancel);
        return await ReadEvaluationsAsync(status, study, evaluations =>
            new KeptFolderChoice(status, results, evaluations, node.Store!.KeptFolders).List()
        );
    }

    /// <summary>Writes the archive of a kept folder, and says whether the store still had it.</summary>
    public async Task<bool> ReadKeptAsync(long folder, Stream archive)
    {
        var isWhole = false;
        await InStoreAsync(store => Blocking.Run(() => isWhole = store.KeptFolders.Read(folder, archive)));
        return isWhole;
    }

    public Task<FolderChunkStored> PutAsync(PutFolderChunk chunk, CancellationToken cancel) =>
        AskAsync<FolderChunkStored>(node.Dispatchers, chunk, cancel);

    /// <summary>How far the trials have come that have begun and not ended.</summary>
    public async Task<List<TrialProgress>> UnfinishedAsync(string id, CancellationToken cancel)
    {
        List<TrialProgress> all = [];
        while (true)
        {
            var page = await AskAsync<ProgressNoted>(
                node.Coordinators,
                new GetUnfinished { Study = id, Skip = all.Count },
                cancel
            );
            if (page.Trials.Count == 0)
                return [.. all.DistinctBy(progress => (progress.Key, progress.SoFar.Trial, progress.Island))];
            all.AddRange(page.Trials);
        }
    }

    /// <summary>Reads a study's evaluations, away from the threads that carry messages.</summary>
    public Task ReadEvaluationsAsync(StudyStatus status, Study study, Action<StudyEvaluations> read) =>
        InStoreAsync(store =>
            Blocking.Run(() => read(new(store.Evaluations.Reader, status.Study, status.Generation, study)))
        );

    /// <inheritdoc cref="ReadEvaluationsAsync(StudyStatus, Study, Action{StudyEvaluations})"/>
    public async Task<T> ReadEvaluationsAsync<T>(StudyStatus status, Study study, Func<StudyEvaluations, T> read)
    {
        T result = default!;
        void Read(StudyEvaluations evaluations) => result = read(evaluations);
        await ReadEvaluationsAsync(status, study, Read);
        return result;
    }

    /// <summary>The simulations of a study that are under way.</summary>
    public async Task<List<EvaluationRow>> RunningAsync(string id, Study study, CancellationToken cancel)
    {
        List<EvaluationRow> running = [];
        foreach (var simulator in study.Pairings.Select(pairing => pairing.Simulator?.Id).OfType<string>().Distinct())
            running.AddRange(
                (
                    await AskAsync<RunningEvaluations>(
                        node.Dispatchers,
                        new GetRunning { Dispatcher = simulator, Study = id },
                        cancel
                    )
                ).Rows
            );
        return running;
    }

    /// <summary>Gives a study trials that were run elsewhere.</summary>
    public Task InheritAsync(InheritTrials inherit, CancellationToken cancel) =>
        AskAsync<StudyStatus>(node.Coordinators, inherit, cancel);

    /// <summary>
    /// Reads a stored study, in order to work on it. One that an earlier release has stored is first moved to the present
    /// revisions of its algorithms, so that its trials are found under the keys that this member computes.
    /// </summary>
    public async Task<Study> FetchStudyAsync(string id)
    {
        var definition = await DefinitionAsync(id, CancellationToken.None);
        if (definition.Pairings.Count == 0)
            throw new UnknownStudyException(id);
        var study = Read(await FetchSourceAsync(definition));
        var plan = StudyPlan.Of(definition);
        if (node.Store is not null && plan.IsOf(study) && !plan.IsPresentOf(study))
            await new Submitter(node, study).ReviseAsync(id, CancellationToken.None);
        return study;
    }

    // Whoever submitted it has checked that its results fit in memory.
    private Study Read(StudySource source)
    {
        try
        {
            return StudyReader.Read(source, node.Settings.AllowPrograms, holdsResults: false);
        }
        catch (InputException mistake)
        {
            // It was read when it was submitted, so the cause lies with this member.
            throw new InputException(mistake.File, mistake.Line, $"on the member {node.Address}, {mistake.Reason}");
        }
    }

    private async Task<StudySource> FetchSourceAsync(StudyDefinition definition)
    {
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

    /// <summary>Does work in the store, and says what its failure means.</summary>
    public async Task InStoreAsync(Func<Store, Task> work)
    {
        try
        {
            await work(node.Store!);
        }
        catch (Exception damage) when (Store.IsDamage(damage))
        {
            throw new DamagedEntityException(DamageNotes.Describe("evaluations", damage), damage);
        }
        catch (Exception away) when (away is DbException or System.Net.Sockets.SocketException)
        {
            node.Log.StoreFailed("a request", away.GetBaseException().Message);
            throw new ClusterUnavailableException(away);
        }
    }

    /// <summary>A change is acknowledged only once the registry has it, because that is who brings a running study back.</summary>
    public async Task<StudyStatus> ChangeAsync(object request, CancellationToken cancel)
    {
        var status = await AskAsync<StudyStatus>(node.Coordinators, request, cancel);
        var listed = status.Clone();
        listed.Standings.Clear();
        listed.Notices.Clear();
        await AskAsync<StudyList>(node.Registry, new ListStudy { Status = listed }, cancel);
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
