using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>A count of a study's stored evaluations.</summary>
/// <param name="Evaluations">Those of its present trials.</param>
/// <param name="Simulated">Those of them that it has paid for since an earlier count.</param>
/// <param name="Last">Names this count to a later one.</param>
internal sealed record Tally(long Evaluations, long Simulated, long Last)
{
    public long Reused => Evaluations - Simulated;
}

/// <summary>The evaluations of one study. The export, the report, the API and the copy from a cluster all read them here.</summary>
internal sealed class StudyEvaluations(EvaluationReader reader, string id, int generation, Study study)
{
    private List<Pairing> Pairings => field ??= [.. CostlyPairings(study)];

    private IEnumerable<TrialName> Trials => Pairings.SelectMany(TrialsOf);

    /// <summary>The pairings whose evaluations are stored. Of those that share a key, and so their trials, it gives one.</summary>
    public static IEnumerable<Pairing> CostlyPairings(Study study) =>
        study.Pairings.Where(pairing => pairing.Simulator is not null).DistinctBy(pairing => pairing.Key);

    /// <summary>
    /// A pairing's evaluations, trial by trial in the order of their arrival. After the last pairing of a simulator's first
    /// problem come those that earlier forms of the study paid for, and that no present trial has used.
    /// </summary>
    public IEnumerable<StoredEvaluation> Of(Pairing pairing)
    {
        if (pairing.Simulator is not { } simulator)
            return [];
        var codec = EvaluationCodec.For(pairing.Problem);
        var present = RowsOf(pairing).Select(codec.Describe);
        var sharing = Pairings.Where(other => other.Simulator!.Id == simulator.Id).ToList();
        if (!ReferenceEquals(pairing, sharing.Last(other => other.ProblemName == sharing[0].ProblemName)))
            return present;
        return present.Concat(
            UnusedRows(simulator.Id)
                .Where(row => row.Evaluation.Covers(codec.Sources))
                .Select(row => codec.Describe(row) with { EarlierAlgorithm = row.Trial.Algorithm })
        );
    }

    /// <summary>The rows of a pairing's present trials.</summary>
    public IEnumerable<EvaluationRow> RowsOf(Pairing pairing) => TrialsOf(pairing).SelectMany(reader.RowsOf);

    /// <summary>The next rows of the present trials, in the order in which they were stored.</summary>
    public List<EvaluationRow> Page(long after, int limit)
    {
        // Rows beyond this may belong to a trial that is not listed yet, and would then be passed over for good.
        var last = reader.LastId();
        return [.. reader.Page([.. Trials], after, limit).TakeWhile(row => row.Id <= last)];
    }

    /// <summary>All that an output folder needs, a page at a time: the rows of the present trials and of earlier forms.</summary>
    public IEnumerable<List<EvaluationRow>> PagesToCopy(long after)
    {
        var last = reader.LastId();
        var horizons = Simulators().ToDictionary(simulator => simulator, reader.HorizonOf);
        var present = Trials.ToHashSet();
        var trials = horizons.Keys.SelectMany(LineageOf).Concat(present).DistinctBy(trial => trial.Id()).ToList();
        bool Stands(EvaluationRow row) =>
            present.Contains(row.Trial) || horizons[row.Trial.Simulator].Admits(row.Id, row.Evaluation);
        while (after < last && reader.Page(trials, after, EvaluationReader.PageRows) is [.., var end] page)
        {
            after = end.Id;
            if (page.FindAll(row => row.Id <= last && Stands(row)) is [_, ..] rows)
                yield return rows;
        }
    }

    /// <param name="after">The <see cref="Tally.Last"/> of an earlier count, or 0.</param>
    public Tally Count(long after)
    {
        var last = reader.LastId();
        var counts = Trials.Select(trial => reader.Count(trial, after)).ToList();
        return new(counts.Sum(count => count.Rows), counts.Sum(count => count.Simulated), last);
    }

    private IEnumerable<string> Simulators() => Pairings.Select(pairing => pairing.Simulator!.Id).Distinct();

    private IEnumerable<TrialName> TrialsOf(Pairing pairing) =>
        reader.TrialsOf(id, generation, pairing.Key).Where(trial => trial.Trial <= study.Trials);

    private List<TrialName> LineageOf(string simulator) =>
        reader.TrialsOf(EvaluationKeys.Lineage(id, study.Name), simulator);

    private IEnumerable<EvaluationRow> UnusedRows(string simulator)
    {
        var present = Trials.Select(trial => trial.Id()).ToHashSet();
        var horizon = reader.HorizonOf(simulator);
        var paid = LineageOf(simulator)
            .Where(trial => !present.Contains(trial.Id()))
            .SelectMany(reader.RowsOf)
            .Where(row => !row.IsReused && horizon.Admits(row.Id, row.Evaluation));
        return paid.Chunk(EvaluationReader.PageRows)
            .SelectMany(page => page.Zip(reader.UsersOf(page), (row, users) => (Row: row, Users: users)))
            .Where(each => !each.Users.Any(present.Contains))
            .Select(each => each.Row);
    }
}
