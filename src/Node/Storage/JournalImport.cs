using System.Globalization;
using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>
/// Moves format 1's journals of evaluations, one for each swarm, into the tables of evaluations. Each moves in one
/// transaction, so a kill at any moment leaves it whole in one place or the other, and the next start goes on. Every call blocks.
/// </summary>
internal sealed class JournalImport(Store store)
{
    private const int PageEvents = 200;

    /// <summary>The swarms that still have a journal, of one study or with <c>%</c> of all.</summary>
    public static List<Job> Journals(Sql sql, string study) =>
        sql.Rows(
            row => SwarmOf(row.GetString(0)),
            "SELECT DISTINCT persistence_id FROM journal WHERE persistence_id LIKE @p0",
            $"{StoredIds.JournalPrefix}{study}-%"
        );

    /// <summary>
    /// Imports the journals of every study and of its earlier forms. Only a study says what its points mean, so the journals
    /// of one that cannot be read here stay where they are until it is submitted.
    /// </summary>
    public void ImportAll(bool mayLoadPlugins)
    {
        using var sql = store.Connect();
        foreach (var id in Journals(sql, "%").Select(swarm => swarm.Study).Distinct())
        {
            Attempt(() =>
            {
                var (record, definitions) = Recover(sql, id);
                foreach (
                    var definition in definitions.Where(each =>
                        HasJournals(sql, id, each.Pairings.Select(plan => plan.Key))
                    )
                )
                    Attempt(() =>
                        Import(
                            sql,
                            id,
                            record,
                            new EntityRecords(sql).StudyOf(definition, mayLoadPlugins, holdsResults: false)
                        )
                    );
            });
        }
    }

    /// <summary>Imports the journals that a study still has.</summary>
    public void Import(string id, Study study)
    {
        using var sql = store.Connect();
        if (HasJournals(sql, id, study.Pairings.Select(pairing => pairing.Key)))
            Import(sql, id, Recover(sql, id).Record, study);
    }

    public static bool HasJournals(Sql sql, string id, IEnumerable<string> keys) =>
        Journals(sql, id).Select(swarm => swarm.Key).Intersect(keys).Any();

    // One damaged study must not keep the others from opening. Its damage is reported when it is next used.
    private static void Attempt(Action import)
    {
        try
        {
            import();
        }
        catch (Exception error) when (error is InputException || Store.IsDamage(error)) { }
    }

    private static Job SwarmOf(string journal)
    {
        var parts = journal[StoredIds.JournalPrefix.Length..].Split('-');
        int Number(int place) => int.Parse(parts[place], CultureInfo.InvariantCulture);
        return new()
        {
            Study = parts[0],
            Generation = Number(1),
            Key = parts[2],
            Trial = Number(3),
            Island = Number(4),
        };
    }

    private static string JournalOf(Job swarm) =>
        FormattableString.Invariant(
            $"{StoredIds.JournalPrefix}{swarm.Study}-{swarm.Generation}-{swarm.Key}-{swarm.Trial}-{swarm.Island}"
        );

    /// <summary>A study's record, and every form of it that is still stored, newest first.</summary>
    private static (StudyRecord Record, List<StudyDefinition> Definitions) Recover(Sql sql, string id)
    {
        var record = new StudyRecord();
        List<StudyDefinition> definitions = [];
        foreach (var happened in new EntityRecords(sql).Of(StoredIds.Study(id)))
        {
            record.Apply(happened);
            if (happened is StudySubmitted or StudySnapshot)
                definitions.Insert(0, record.Definition);
        }

        return (record, definitions);
    }

    private static IEnumerable<EvaluationsDone> Events(Sql sql, string journal)
    {
        for (var after = 0L; Page(after) is [.., var last] page; after = last.Number)
        {
            foreach (var (_, done) in page)
                yield return done;
        }

        List<(long Number, EvaluationsDone Done)> Page(long after) =>
            sql.Rows(
                row => (row.GetInt64(0), MessageSerializer.Parse<EvaluationsDone>((byte[])row.GetValue(1))),
                $"SELECT sequence_number, message FROM journal WHERE persistence_id = @p0 AND sequence_number > @p1 AND NOT deleted ORDER BY sequence_number LIMIT {PageEvents}",
                journal,
                after
            );
    }

    // Format 1 kept the outcome that the search was told, with the study's formulas among its constraints.
    private static Evaluation Convert(EvaluationRecord record, Pairing pairing)
    {
        var codec = EvaluationCodec.For(pairing.Problem);
        var evaluation = new Evaluation
        {
            Number = record.Number,
            Point = codec.Encode(record.Point),
            Values = { record.Values },
            Errors = record.Errors,
            Seconds = record.Seconds,
            Node = record.Node,
        };
        var program = pairing.Problem as ProgramProblem;
        if (record.HasFailure)
        {
            evaluation.Failure = record.Failure;
            evaluation.Timeout = record.Failure == program?.Call.TimedOut.Failure ? codec.Timeout : 0;
        }
        else if (program is null || codec.NamedConstraints > 0)
        {
            evaluation.Constraints.Add(
                program is null ? record.Constraints : record.Constraints.Take(codec.NamedConstraints)
            );
        }
        else
        {
            evaluation.Constraints.Add(record.Constraints[^1]);
            evaluation.HasFoldedConstraints = true;
        }

        return evaluation;
    }

    private void Import(Sql sql, string id, StudyRecord record, Study study)
    {
        var swarms = Journals(sql, id)
            .Where(swarm => swarm.Generation == record.Generation)
            .ToLookup(swarm => swarm.Key);
        foreach (var pairing in StudyEvaluations.CostlyPairings(study))
        {
            store.Evaluations.Simulators.Add(pairing.Simulator!);
            foreach (var swarm in swarms[pairing.Key].OrderBy(swarm => (swarm.Trial, swarm.Island)))
                sql.InTransaction(() => Move(sql, swarm, study, pairing, record.Run));
        }
    }

    private void Move(Sql sql, Job swarm, Study study, Pairing pairing, int presentRun)
    {
        var journal = JournalOf(swarm);
        var trial = EvaluationKeys.NameOf(swarm, study, pairing);
        var trialId = trial.Id();

        // Format 1 began a trial afresh when its study was run again and nothing of it had succeeded.
        var firstGoodRun = Events(sql, journal)
            .FirstOrDefault(done => done.Evaluations.Any(record => !record.HasFailure))
            ?.Run
            ?? presentRun;
        NewRow RowOf(EvaluationRecord record, int run)
        {
            var evaluation = Convert(record, pairing);
            if (run < firstGoodRun)
                evaluation.VoidInRun = run;
            return new(trial, trialId, trial.KeyOf(evaluation), evaluation, IsReused: false);
        }

        var rows = Events(sql, journal).SelectMany(done => done.Evaluations.Select(record => RowOf(record, done.Run)));
        foreach (var page in rows.Chunk(EvaluationReader.PageRows))
            store.Evaluations.Tables.Insert(sql, page);
        sql.Execute("DELETE FROM journal WHERE persistence_id = @p0", journal);
    }
}
