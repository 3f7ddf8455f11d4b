using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>
/// All that a dispatcher wants of the store at one time. It has one batch under way and gathers the next meanwhile, so a
/// slow store costs latency but not throughput. A batch writes before it reads, so a look-up misses nothing that was stored.
/// </summary>
internal sealed class StoreBatch(string simulator)
{
    public List<NewRow> Outcomes { get; } = [];

    /// <summary>What was found by simulations that lacked an output. They answer no request that is open.</summary>
    public List<NewRow> Parts { get; } = [];

    /// <summary>The leases to acknowledge once the outcomes are stored.</summary>
    public List<(string NodeId, long LeaseId)> Settled { get; } = [];

    public List<Request> LookUps { get; } = [];

    /// <summary>Trials whose key has no point that is known to work.</summary>
    public List<TrialName> Recalls { get; } = [];

    /// <summary>The outside programs that members have just run.</summary>
    public List<InstalledPrograms> Programs { get; } = [];

    public bool IsEmpty => Outcomes.Count + Settled.Count + LookUps.Count + Recalls.Count == 0;

    /// <summary>What a batch finds where nothing is stored.</summary>
    public StoreAnswers NothingFound() => new(new Evaluation?[LookUps.Count], [], []);

    /// <summary>It blocks, and may be run again after it has failed.</summary>
    public StoreAnswers Run(EvaluationStore store)
    {
        store.Append([.. Parts, .. Outcomes]);
        HashSet<string> warnings = [.. Programs.Select(programs => Check(store, programs)).OfType<string>()];
        var found = LookUp(store, warnings);
        return new(found, [.. Recalls.Select(store.Recall)], [.. warnings]);
    }

    private Evaluation?[] LookUp(EvaluationStore store, HashSet<string> warnings)
    {
        var rows = store.Find(simulator, [.. LookUps.Select(request => (request.Subscription.TrialId, request.Key))]);
        var found = new Evaluation?[rows.Length];
        List<NewRow> reused = [];
        foreach (var (index, request) in LookUps.Index())
        {
            var subscription = request.Subscription;
            if (rows[index] is not { } row)
                continue;
            if (!row.IsOwn && !subscription.HasOutputsIn(row.Evaluation))
            {
                // The newest row may be that of a study which read other outputs.
                row = store.FindAll(simulator, request.Key).Find(older => subscription.CanUse(older.Evaluation)) ?? row;
                if (!subscription.HasOutputsIn(row.Evaluation))
                    warnings.Add(SimulatorChanges.OfOutputs(subscription.Trial.Problem));
            }

            if (!row.IsOwn && !subscription.CanUse(row.Evaluation))
                continue;
            found[index] = row.Evaluation;
            if (row.IsOwn)
                continue;
            row.Evaluation.Number = request.Evaluation.Number;
            row.Evaluation.IsCarriedOver = false;
            reused.Add(new(subscription.Trial, subscription.TrialId, request.Key, row.Evaluation, IsReused: true));
        }

        store.Append(reused);
        return found;
    }

    private string? Check(EvaluationStore store, InstalledPrograms programs)
    {
        store.Simulators.NotePrograms(simulator, programs);
        return store.Simulators.ProgramsOf(simulator) is { } noted
            ? SimulatorChanges.OfPrograms(noted, programs)
            : null;
    }
}

/// <param name="Found">For each look-up, the outcome that stands, or null.</param>
/// <param name="Recalled">For each recall, a few earlier evaluations.</param>
/// <param name="Warnings">About outside programs that have changed, and outcomes that lack an output.</param>
internal sealed record StoreAnswers(
    IReadOnlyList<Evaluation?> Found,
    IReadOnlyList<List<Evaluation>> Recalled,
    IReadOnlyList<string> Warnings
);
