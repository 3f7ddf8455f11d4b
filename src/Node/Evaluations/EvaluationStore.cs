using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>From which row on a simulator's outcomes may be shared. A trial's own rows always stand.</summary>
/// <param name="OutcomesAfter">Raised by <c>--fresh</c>.</param>
/// <param name="FailuresAfter">Raised by <c>--retry-failed</c>.</param>
internal readonly record struct Horizon(long OutcomesAfter, long FailuresAfter)
{
    public bool Admits(long id, Evaluation evaluation) =>
        id > OutcomesAfter && (!evaluation.HasFailure || id > FailuresAfter);
}

/// <summary>Everything that changes the stored evaluations, and the look-ups of a dispatcher. Every call blocks.</summary>
internal sealed class EvaluationStore(Func<Sql> connect, EvaluationTables tables)
{
    // A flush of the disk takes milliseconds, which only a slower simulation is worth.
    private const double PreciousSeconds = 0.5;
    private const int RecalledRows = 9;

    public EvaluationTables Tables => tables;

    public EvaluationReader Reader { get; } = new(connect);

    public SimulatorRegister Simulators { get; } = new(connect);

    public void Append(IReadOnlyList<NewRow> rows)
    {
        if (rows.Count == 0)
            return;
        using var sql = connect();
        var isPrecious = rows.Any(row => !row.IsReused && row.Evaluation.Seconds >= PreciousSeconds);
        tables.Append(sql, rows, isPrecious);
    }

    /// <summary>Adds rows that were stored elsewhere, under other names for their trials.</summary>
    public void Copy(IEnumerable<EvaluationRow> rows, Action<TrialName> rename)
    {
        List<NewRow> copies = [];
        foreach (var ofTrial in rows.GroupBy(row => row.Trial))
        {
            var trial = ofTrial.Key.Clone();
            rename(trial);
            var id = trial.Id();
            copies.AddRange(
                ofTrial.Select(row => new NewRow(trial, id, trial.KeyOf(row.Evaluation), row.Evaluation, row.IsReused))
            );
        }

        Append(copies);
    }

    /// <summary>For each point of one simulator, the row that may answer it; null if there is none.</summary>
    public FoundRow?[] Find(string simulator, IReadOnlyList<(long TrialId, ByteString Key)> points)
    {
        if (points.Count == 0)
            return [];
        FoundRow?[] found;
        using (var sql = connect())
            found = tables.Find(sql, points);
        if (found.All(row => row is null || row.IsOwn))
            return found;
        var horizon = Simulators.HorizonOf(simulator);
        bool Stands(FoundRow row) =>
            row.IsOwn || (row.Id > horizon.OutcomesAfter && horizon.Admits(row.Id, row.Evaluation));
        return [.. found.Select(row => row is not null && Stands(row) ? row : null)];
    }

    /// <summary>All the rows of one point that other trials may share, newest first.</summary>
    public List<FoundRow> FindAll(string simulator, ByteString key)
    {
        using var sql = connect();
        var horizon = SimulatorRegister.HorizonOf(sql, simulator);
        var rows = sql.Rows(
            row => new FoundRow(row.GetInt64(0), IsOwn: false, (byte[])row.GetValue(1)),
            "SELECT id, record FROM evaluation WHERE point = @p0 AND id > @p1 ORDER BY id DESC",
            key.ToByteArray(),
            horizon.OutcomesAfter
        );
        return rows.FindAll(row => horizon.Admits(row.Id, row.Evaluation));
    }

    /// <summary>A few successes and a few failures that a study has had under a trial's key.</summary>
    public List<Evaluation> Recall(TrialName trial)
    {
        using var sql = connect();
        List<Evaluation> Some(bool failed) =>
            sql.Rows(
                row => MessageSerializer.Parse<Evaluation>((byte[])row.GetValue(0)),
                $"""
                SELECT e.record FROM trial t JOIN evaluation e ON e.trial = t.id
                WHERE t.study = @p0 AND t.generation = @p1 AND t.pairing = @p2 AND {(
                    failed ? "" : "NOT "
                )}e.failed LIMIT {RecalledRows}
                """,
                trial.Study,
                trial.Generation,
                trial.Key
            );
        return [.. Some(failed: false), .. Some(failed: true)];
    }

    /// <summary>Gives the evaluations of finished trials to those that take them over.</summary>
    public void Inherit(IEnumerable<TrialName> trials, Action<TrialName> rename)
    {
        var rows = trials.SelectMany(Reader.RowsOf).Select(row => new EvaluationRow(row) { IsReused = true });
        foreach (var page in rows.Chunk(EvaluationReader.PageRows))
            Copy(page, rename);
    }

    /// <summary>
    /// Erases a study's failures, and keeps every study from sharing those of its simulators. The trials that had any will
    /// take another course, so their successes move to a trial of their own, where they stay to be found.
    /// </summary>
    public void ForgetFailures(string study, IEnumerable<string> simulators)
    {
        foreach (var simulator in simulators)
            Simulators.ForgetFailures(simulator);
        using var sql = connect();
        var affected = sql.Rows(
            row => (Name: MessageSerializer.Parse<TrialName>((byte[])row.GetValue(0)), LastFailure: row.GetInt64(1)),
            """
            SELECT t.name, max(e.id) FROM trial t JOIN evaluation e ON e.trial = t.id
            WHERE t.study = @p0 AND e.failed GROUP BY t.id, t.name
            """,
            study
        );
        foreach (var (trial, lastFailure) in affected)
        {
            var retired = new TrialName(trial)
            {
                Key = FormattableString.Invariant($"{trial.Key}-before-{lastFailure}"),
            };
            sql.InTransaction(() =>
            {
                sql.Execute("DELETE FROM evaluation WHERE trial = @p0 AND failed", trial.Id());
                sql.Execute("UPDATE evaluation SET trial = @p1 WHERE trial = @p0", trial.Id(), retired.Id());
                sql.Execute(
                    "UPDATE trial SET id = @p1, pairing = @p2, name = @p3 WHERE id = @p0",
                    trial.Id(),
                    retired.Id(),
                    retired.Key,
                    MessageSerializer.Write(retired)
                );
            });
        }
    }

    /// <summary>Erases the evaluations of a study's generations before this one.</summary>
    public void Erase(string study, int beforeGeneration)
    {
        using var sql = connect();
        sql.InTransaction(() =>
        {
            const string Erased = "study = @p0 AND generation < @p1";
            sql.Execute(
                $"DELETE FROM evaluation WHERE trial IN (SELECT id FROM trial WHERE {Erased})",
                study,
                beforeGeneration
            );
            sql.Execute($"DELETE FROM trial WHERE {Erased}", study, beforeGeneration);
        });
    }
}
