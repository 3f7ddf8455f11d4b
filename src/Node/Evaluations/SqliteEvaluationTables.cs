using Dunlin.Messages;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace Dunlin.Node;

/// <summary>SQLite has no round trips to save, so it runs one prepared statement for each row.</summary>
internal sealed class SqliteEvaluationTables : EvaluationTables
{
    private const string InsertRow =
        $"INSERT INTO evaluation ({RowColumns}) VALUES (@p0, @p1, @p2, @p3, @p4) ON CONFLICT DO NOTHING";

    // Only the index is read until the row has been chosen.
    private const string FindRow = """
        SELECT id, trial = @p0, record FROM evaluation
        WHERE id = (SELECT coalesce(max(id) FILTER (WHERE trial = @p0), max(id)) FROM evaluation WHERE point = @p1)
        """;

    public override void Insert(Sql sql, IReadOnlyList<NewRow> rows)
    {
        InsertTrials(sql, rows);
        foreach (var row in rows)
        {
            var record = MessageSerializer.Write(row.Evaluation);
            sql.Prepared(InsertRow, row.TrialId, row.Key.ToByteArray(), row.Evaluation.HasFailure, row.IsReused, record)
                .ExecuteNonQuery();
        }
    }

    public override FoundRow?[] Find(Sql sql, IReadOnlyList<(long TrialId, ByteString Key)> points)
    {
        var found = new FoundRow?[points.Count];

        // One transaction spares each look-up its own lock.
        sql.InTransaction(((SqliteConnection)sql.Connection).BeginTransaction(deferred: true), () =>
        {
            foreach (var (index, (trialId, key)) in points.Index())
            {
                using var row = sql.Prepared(FindRow, trialId, key.ToByteArray()).ExecuteReader();
                found[index] = row.Read() ? ReadFound(row) : null;
            }
        });
        return found;
    }

    public override void Write(Sql sql, bool isPrecious, Action work)
    {
        if (isPrecious)
            sql.Execute("PRAGMA synchronous=FULL");
        try
        {
            sql.InTransaction(work);
        }
        finally
        {
            if (isPrecious)
                sql.Execute("PRAGMA synchronous=NORMAL");
        }
    }
}
