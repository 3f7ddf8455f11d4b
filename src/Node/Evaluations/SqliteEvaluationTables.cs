using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>SQLite has no round trips to save, so it runs one prepared statement for each row.</summary>
internal sealed class SqliteEvaluationTables : EvaluationTables
{
    public override void Insert(Sql sql, IReadOnlyList<NewRow> rows)
    {
        InsertTrials(sql, rows);
        using var insert = sql.Command(
            $"INSERT INTO evaluation ({RowColumns}) VALUES (@p0, @p1, @p2, @p3, @p4) ON CONFLICT DO NOTHING",
            0,
            0,
            0,
            0,
            0
        );
        foreach (var row in rows)
        {
            insert.Parameters[0].Value = row.TrialId;
            insert.Parameters[1].Value = row.Key.ToByteArray();
            insert.Parameters[2].Value = row.Evaluation.HasFailure;
            insert.Parameters[3].Value = row.IsReused;
            insert.Parameters[4].Value = MessageSerializer.Write(row.Evaluation);
            insert.ExecuteNonQuery();
        }
    }

    public override FoundRow?[] Find(Sql sql, IReadOnlyList<(long TrialId, ByteString Key)> points)
    {
        // One transaction spares each look-up its own lock. Only the index is read until the row has been chosen.
        using var reading = ((Microsoft.Data.Sqlite.SqliteConnection)sql.Connection).BeginTransaction(deferred: true);
        using var find = sql.Command(
            """
            SELECT id, trial = @p0, record FROM evaluation
            WHERE id = (SELECT id FROM evaluation WHERE point = @p1 ORDER BY trial = @p0 DESC, id DESC LIMIT 1)
            """,
            0,
            0
        );
        var found = new FoundRow?[points.Count];
        for (var index = 0; index < found.Length; index++)
        {
            find.Parameters[0].Value = points[index].TrialId;
            find.Parameters[1].Value = points[index].Key.ToByteArray();
            using var row = find.ExecuteReader();
            found[index] = row.Read() ? ReadFound(row) : null;
        }

        return found;
    }

    public override void Write(Sql sql, bool isPrecious, Action work)
    {
        if (isPrecious)
            sql.Execute("PRAGMA synchronous=FULL");
        sql.InTransaction(work);
    }
}
