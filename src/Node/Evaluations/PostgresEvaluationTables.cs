using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>PostgreSQL is a round trip away, so rows travel as arrays, many to a statement.</summary>
internal sealed class PostgresEvaluationTables : EvaluationTables
{
    public override void Insert(Sql sql, IReadOnlyList<NewRow> rows)
    {
        InsertTrials(sql, rows);
        sql.Execute(
            $"""
            INSERT INTO evaluation ({RowColumns})
            SELECT {RowColumns} FROM unnest(@p0, @p1, @p2, @p3, @p4) WITH ORDINALITY AS added ({RowColumns}, place)
            ORDER BY place ON CONFLICT DO NOTHING
            """,
            rows.Select(row => row.TrialId).ToArray(),
            rows.Select(row => row.Key.ToByteArray()).ToArray(),
            rows.Select(row => row.Evaluation.HasFailure).ToArray(),
            rows.Select(row => row.IsReused).ToArray(),
            rows.Select(row => MessageSerializer.Write(row.Evaluation)).ToArray()
        );
    }

    public override FoundRow?[] Find(Sql sql, IReadOnlyList<(long TrialId, ByteString Key)> points)
    {
        var found = new FoundRow?[points.Count];
        var rows = sql.Stream(
            row =>
                (
                    Found: new FoundRow(row.GetInt64(0), row.GetBoolean(1), (byte[])row.GetValue(2)),
                    Place: row.GetInt64(3)
                ),
            """
            SELECT e.id, e.trial = wanted.trial, e.record, wanted.place
            FROM unnest(@p0, @p1) WITH ORDINALITY AS wanted (trial, point, place)
            CROSS JOIN LATERAL (
              SELECT id, trial, record FROM evaluation WHERE point = wanted.point ORDER BY trial = wanted.trial DESC, id DESC LIMIT 1) e
            """,
            points.Select(point => point.TrialId).ToArray(),
            points.Select(point => point.Key.ToByteArray()).ToArray()
        );
        foreach (var (row, place) in rows)
            found[place - 1] = row;
        return found;
    }

    // Writers take turns, so that ids are committed in order. One that freezes in its turn is cut off.
    public override void Write(Sql sql, bool isPrecious, Action work) =>
        sql.InTransaction(() =>
        {
            sql.Execute("SET LOCAL idle_in_transaction_session_timeout = '20s'; SELECT pg_advisory_xact_lock(7302)");
            work();
        });
}
