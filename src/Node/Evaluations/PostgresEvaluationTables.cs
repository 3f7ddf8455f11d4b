using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>PostgreSQL is a round trip away, so rows travel as arrays, many to a statement.</summary>
internal sealed class PostgresEvaluationTables : EvaluationTables
{
    /// <summary>
    /// The two statements that every batch runs. Planning them takes as long as running them, and a function keeps its
    /// plans. So would a prepared statement, but that fails behind a pooler that hands out connections by transaction.
    /// </summary>
    public const string Functions = $"""
        CREATE OR REPLACE FUNCTION dunlin_insert_evaluations(
          bigint[], text[], integer[], text[], integer[], text[], text[], text[], bytea[],
          bigint[], bytea[], boolean[], boolean[], bytea[]) RETURNS void
        LANGUAGE plpgsql SET plan_cache_mode = force_generic_plan AS $$
        BEGIN
          -- Writers take turns, so that ids are committed in order. One that freezes in its turn is cut off.
          SET LOCAL idle_in_transaction_session_timeout = '20s';
          PERFORM pg_advisory_xact_lock(7302);
          INSERT INTO trial ({TrialColumns})
          SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT DO NOTHING;
          INSERT INTO evaluation ({RowColumns})
          SELECT {RowColumns} FROM unnest($10, $11, $12, $13, $14) WITH ORDINALITY AS added ({RowColumns}, place)
          ORDER BY place ON CONFLICT (point, trial) DO NOTHING;
        END $$;

        -- A plan that was made while the table was small must use the index too, as it is kept while the table grows.
        CREATE OR REPLACE FUNCTION dunlin_find_evaluations(bigint[], bytea[]) RETURNS TABLE (
          found_id bigint, is_own boolean, found_record bytea, wanted_place bigint)
        LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
        BEGIN
          RETURN QUERY SELECT e.id, e.trial = wanted.trial, e.record, wanted.place
          FROM unnest($1, $2) WITH ORDINALITY AS wanted (trial, point, place)
          CROSS JOIN LATERAL (
            SELECT id, trial, record FROM evaluation WHERE point = wanted.point
            ORDER BY trial = wanted.trial DESC, id DESC LIMIT 1) e;
        END $$;
        """;

    public override void Insert(Sql sql, IReadOnlyList<NewRow> rows)
    {
        var firstRows = rows.DistinctBy(row => row.TrialId).ToList();
        T[] OfTrials<T>(Func<TrialName, T> column) => [.. firstRows.Select(row => column(row.Trial))];
        sql.Execute(
            "SELECT dunlin_insert_evaluations(@p0, @p1, @p2, @p3, @p4, @p5, @p6, @p7, @p8, @p9, @p10, @p11, @p12, @p13)",
            firstRows.Select(row => row.TrialId).ToArray(),
            OfTrials(trial => trial.Study),
            OfTrials(trial => trial.Generation),
            OfTrials(trial => trial.Key),
            OfTrials(trial => trial.Trial),
            OfTrials(trial => Text(trial.Lineage)),
            OfTrials(trial => trial.Simulator),
            OfTrials(trial => Text(trial.Problem)),
            OfTrials(MessageSerializer.Write),
            rows.Select(row => row.TrialId).ToArray(),
            rows.Select(row => row.Key.ToByteArray()).ToArray(),
            rows.Select(row => row.Evaluation.HasFailure).ToArray(),
            rows.Select(row => row.IsReused).ToArray(),
            rows.Select(row => MessageSerializer.Write(row.Evaluation)).ToArray()
        );
    }

    // A single statement is a transaction of its own, and every commit is flushed.
    public override void Append(Sql sql, IReadOnlyList<NewRow> rows, bool isPrecious) => Insert(sql, rows);

    public override FoundRow?[] Find(Sql sql, IReadOnlyList<(long TrialId, ByteString Key)> points)
    {
        var found = new FoundRow?[points.Count];
        var rows = sql.Stream(
            row =>
                (
                    Found: new FoundRow(row.GetInt64(0), row.GetBoolean(1), (byte[])row.GetValue(2)),
                    Place: row.GetInt64(3)
                ),
            "SELECT * FROM dunlin_find_evaluations(@p0, @p1)",
            points.Select(point => point.TrialId).ToArray(),
            points.Select(point => point.Key.ToByteArray()).ToArray()
        );
        foreach (var (row, place) in rows)
            found[place - 1] = row;
        return found;
    }
}
