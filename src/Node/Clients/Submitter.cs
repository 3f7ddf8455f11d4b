using Dunlin.Messages;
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
        var editions = (await Client.ListAsync(cancel))
            .Where(listed => listed.Name == study.Name && listed.Study != id)
            .ToList();

        // An edited study has a new id, so it takes the trials that still apply from the last one of its name.
        var status = await Client.StatusAsync(id, cancel);
        if (editions is [.., var last] && status is { State: StudyState.Unknown, Generation: 0 })
            _notices.AddRange(
                await new Inheritance(Client, study, await Client.StatusAsync(last.Study, cancel), status).TakeAsync(
                    cancel
                )
            );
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

            // A folder's study keeps its id, so after a revision of an algorithm it inherits from itself.
            if (status.State != StudyState.Unknown && !stored.Pairings.Equals(_definition.Pairings))
                _notices.AddRange(await new Inheritance(Client, study, status, status).TakeAsync(cancel));
        }

        node.Library.Add(id, study);
        var submit = new SubmitStudy
        {
            Study = id,
            Definition = _definition,
            RetriesFailures = RetriesFailures,
            Notices = { _notices.Distinct().Select(Notices.Now) },
        };
        return await Client.ChangeAsync(submit, cancel);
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
