using Dunlin.Messages;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace Dunlin.Node;

/// <summary>SQLite has no round trips to save, so it runs one prepared statement for each row.</summary>
internal sealed class SqliteEvaluationTables : EvaluationTables
{
    private const string InsertRow =
        $"INSERT INTO evaluation ({RowColumns}) VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO NOTHING";

    // Only the index is read until the row has been chosen.
    private const string FindRow = """
        SELECT id, trial = ?1, record FROM evaluation
        WHERE id = (SELECT coalesce(max(id) FILTER (WHERE trial = ?1), max(id)) FROM evaluation WHERE point = ?2)
        """;

    public override void Insert(Sql sql, IReadOnlyList<NewRow> rows)
    {
        InsertTrials(sql, rows);
        using var insert = new SqliteStatement(sql, InsertRow);
        foreach (var row in rows)
        {
            insert.Bind(1, row.TrialId);
            insert.Bind(2, row.Key.Span);
            insert.Bind(3, row.Evaluation.HasFailure);
            insert.Bind(4, row.IsReused);
            insert.Bind(5, MessageSerializer.Write(row.Evaluation));
            insert.Step();
            insert.Reset();
        }
    }

    public override FoundRow?[] Find(Sql sql, IReadOnlyList<(long TrialId, ByteString Key)> points)
    {
        var found = new FoundRow?[points.Count];

        // One transaction spares each look-up its own lock.
        using var reading = ((SqliteConnection)sql.Connection).BeginTransaction(deferred: true);
        using var find = new SqliteStatement(sql, FindRow);
        foreach (var (index, (trialId, key)) in points.Index())
        {
            find.Bind(1, trialId);
            find.Bind(2, key.Span);
            if (find.Step())
                found[index] = new(find.Number(0), IsOwn: find.Number(1) == 1, find.Bytes(2));
            find.Reset();
        }

        return found;
    }

    public override void Append(Sql sql, IReadOnlyList<NewRow> rows, bool isPrecious)
    {
        if (isPrecious)
            sql.Execute("PRAGMA synchronous=FULL");
        try
        {
            sql.InTransaction(() => Insert(sql, rows));
        }
        finally
        {
            if (isPrecious)
                sql.Execute("PRAGMA synchronous=NORMAL");
        }
    }

    private static void InsertTrials(Sql sql, IReadOnlyList<NewRow> rows)
    {
        foreach (var row in rows.DistinctBy(row => row.TrialId))
        {
            var trial = row.Trial;
            sql.Execute(
                $"INSERT INTO trial ({TrialColumns}) VALUES (@p0, @p1, @p2, @p3, @p4, @p5, @p6, @p7, @p8) ON CONFLICT DO NOTHING",
                row.TrialId,
                trial.Study,
                trial.Generation,
                trial.Key,
                trial.Trial,
                Text(trial.Lineage),
                trial.Simulator,
                Text(trial.Problem),
                MessageSerializer.Write(trial)
            );
        }
    }
}
