using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Submits one study: stores its files, settles which stored work it may use, and has its coordinator run it.</summary>
internal sealed class Submitter(NodeServices node, Study study)
{
    private readonly StudyDefinition _definition = study.ToDefinition();
    private readonly List<string> _notices = [];

    /// <summary>Whether to forget the stored failures, and run again the trials that met them.</summary>
    public bool RetriesFailures { get; init; }

    private StudyClient Client => node.Client;

    private List<Pairing> CostlyProblems =>
        [.. study.Pairings.Where(pairing => pairing.Simulator is not null).DistinctBy(pairing => pairing.ProblemName)];

    /// <summary>Submits it under the hash of its content, so that the same study attaches to its earlier self.</summary>
    public async Task<StudyStatus> SubmitAsync(CancellationToken cancel)
    {
        var id = _definition.Id();
        var editions = (await Client.ListAsync(cancel)).Where(listed => listed.Name == study.Name).ToList();
        if (!editions.Exists(edition => edition.Study == id))
            id = await EarlierIdAsync(editions, cancel) ?? id;
        editions.RemoveAll(edition => edition.Study == id);

        // An edited study has a new id, so it takes the trials that still apply from the last one of its name.
        var status = await Client.StatusAsync(id, cancel);
        if (editions is [.., var last] && status is { State: StudyState.Unknown, Generation: 0 })
            await InheritAsync(await Client.StatusAsync(last.Study, cancel), status, cancel);
        _notices.AddRange(editions.Where(edition => edition.State == StudyState.Running).Select(StillRunning));
        return await SubmitAsync(id, cancel);
    }

    /// <summary>Runs it under this id, or goes on with it.</summary>
    public async Task<StudyStatus> SubmitAsync(string id, CancellationToken cancel)
    {
        var stored = await Client.DefinitionAsync(id, cancel);
        foreach (var file in _definition.Files.Except(stored.Files))
            await Client.StoreFileAsync(file, study.Source.Files[file.Name], cancel);
        if (study.IsCostly)
        {
            var status = await Client.StatusAsync(id, cancel);
            var wasDeleted = status is { State: StudyState.Unknown, Generation: > 0 };
            await Client.InStoreAsync(store => Blocking.Run(() => PrepareEvaluations(store, id, wasDeleted)));

            // A study keeps its id after a revision of an algorithm, so it inherits from itself.
            if (status.State != StudyState.Unknown && !stored.Pairings.Equals(_definition.Pairings))
                await InheritAsync(status, status, cancel);
        }

        node.Library.Add(id, study);
        return await Client.ChangeAsync(Submission(id), cancel);
    }

    /// <summary>Moves a stored study to the present revisions of its algorithms. It keeps its id and its state.</summary>
    public async Task ReviseAsync(string id, CancellationToken cancel)
    {
        var status = await Client.StatusAsync(id, cancel);
        await InheritAsync(status, status, cancel);
        await Client.ChangeAsync(new SubmitStudy(Submission(id)) { IsRevision = true }, cancel);
    }

    private SubmitStudy Submission(string id) =>
        new()
        {
            Study = id,
            Definition = _definition,
            RetriesFailures = RetriesFailures,
            Notices = { _notices.Distinct().Select(Notices.Now) },
        };

    private async Task InheritAsync(StudyStatus earlier, StudyStatus heir, CancellationToken cancel) =>
        _notices.AddRange(await new Inheritance(Client, study, earlier, heir).TakeAsync(cancel));

    /// <summary>The id under which an earlier release stored this very study, if one did.</summary>
    private async Task<string?> EarlierIdAsync(List<StudyStatus> editions, CancellationToken cancel)
    {
        if (!StudyPlan.HasEarlierKeys(study))
            return null;
        foreach (var edition in editions)
        {
            try
            {
                if (StudyPlan.Of(await Client.DefinitionAsync(edition.Study, cancel)).IsOf(study))
                    return edition.Study;
            }
            catch (DamagedEntityException)
            {
                // One damaged edition must not keep the others from running.
            }
        }

        return null;
    }

    private string StillRunning(StudyStatus edition) =>
        $"warning: another version of this study is still running as {edition.Study}"
        + (study.IsCostly ? ", and the two share the evaluations of a simulator that they have in common" : "")
        + $"; 'dunlin cancel {edition.Study}' ends it.";

    // A study that is submitted after its deletion, as --fresh does it, starts from nothing.
    private void PrepareEvaluations(Store store, string id, bool wasDeleted)
    {
        new JournalImport(store).Import(id, study);
        var register = store.Evaluations.Simulators;
        var lineage = EvaluationKeys.Lineage(id, study.Name);
        foreach (var pairing in CostlyProblems)
        {
            register.Add(pairing.Simulator!);
            if (wasDeleted)
                register.StartAfresh(pairing.Simulator!);
            else
                _notices.AddRange(SimulatorChanges.Review(register, pairing, lineage, node.Settings.AllowPrograms));
        }

        if (RetriesFailures)
            store.Evaluations.ForgetFailures(id, CostlyProblems.Select(pairing => pairing.Simulator!.Id));
    }
}
