using System.Data.Common;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>
/// Reads rows of evaluations a page at a time. It never writes, and holds no connection between pages, so it may run
/// beside a study for as long as it likes. Every call blocks.
/// </summary>
internal sealed class EvaluationReader(Func<Sql> connect)
{
    public const int PageRows = 1000;

    // A page of very large points ends early.
    private const int PageBytes = 4 << 20;

    /// <summary>The trials of one pairing that have evaluations, in their order.</summary>
    public List<TrialName> TrialsOf(string study, int generation, string key) =>
        Trials("study = @p0 AND generation = @p1 AND pairing = @p2", study, generation, key);

    /// <summary>The trials of a study and its edits that have evaluations of one simulator.</summary>
    public List<TrialName> TrialsOf(string lineage, string simulator) =>
        Trials("simulator = @p0 AND lineage = @p1", simulator, EvaluationTables.Text(lineage));

    /// <summary>A trial's rows, in the order in which they were stored.</summary>
    public IEnumerable<EvaluationRow> RowsOf(TrialName trial)
    {
        for (var after = 0L; Page(trial, after, PageRows) is [.., var last] page; after = last.Id)
        {
            foreach (var row in page)
                yield return row;
        }
    }

    /// <summary>The next rows of some trials, in the order in which they were stored.</summary>
    public List<EvaluationRow> Page(IReadOnlyList<TrialName> trials, long after, int limit)
    {
        if (trials.Count == 0)
            return [];
        var names = trials.ToDictionary(trial => trial.Id());

        // The ids are numbers of Dunlin's own making, so they may stand in the statement.
        var chosen = string.Join(',', names.Keys.Select(id => FormattableString.Invariant($"{id}")));
        return Page(row => names[row.GetInt64(3)], $"trial IN ({chosen}) AND id > @p0", limit, after);
    }

    /// <summary>The id of the newest row of any trial, or 0.</summary>
    public long LastId()
    {
        using var sql = connect();
        return sql.Number("SELECT max(id) FROM evaluation");
    }

    /// <summary>For each row, the trials that have a row for the same point.</summary>
    public List<List<long>> UsersOf(IEnumerable<EvaluationRow> rows)
    {
        using var sql = connect();
        return
        [
            .. rows.Select(row =>
                sql.Rows(
                    user => user.GetInt64(0),
                    "SELECT trial FROM evaluation WHERE point = (SELECT point FROM evaluation WHERE id = @p0)",
                    row.Id
                )
            ),
        ];
    }

    /// <summary>How many rows a trial has, and how many of them it paid for after a certain row.</summary>
    public (long Rows, long Simulated) Count(TrialName trial, long after)
    {
        using var sql = connect();
        return sql.Rows(
            row => (row.GetInt64(0), row.GetInt64(1)),
            "SELECT count(*), count(*) FILTER (WHERE NOT reused AND id > @p1) FROM evaluation WHERE trial = @p0",
            trial.Id(),
            after
        )[0];
    }

    public Horizon HorizonOf(string simulator)
    {
        using var sql = connect();
        return SimulatorRegister.HorizonOf(sql, simulator);
    }

    private List<TrialName> Trials(string condition, params object[] values)
    {
        using var sql = connect();
        var trials = sql.Rows(
            row => MessageSerializer.Parse<TrialName>((byte[])row.GetValue(0)),
            $"SELECT name FROM trial WHERE {condition}",
            values
        );
        return
        [
            .. trials.OrderBy(trial => trial.Key, StringComparer.Ordinal).ThenBy(trial => (trial.Trial, trial.Island)),
        ];
    }

    private List<EvaluationRow> Page(TrialName trial, long after, int limit) =>
        Page(_ => trial, "trial = @p0 AND id > @p1", limit, trial.Id(), after);

    private List<EvaluationRow> Page(
        Func<DbDataReader, TrialName> trialOf,
        string condition,
        int limit,
        params object[] values
    )
    {
        var bytes = 0L;
        EvaluationRow Read(DbDataReader row)
        {
            var record = (byte[])row.GetValue(2);
            bytes += record.Length;
            return new()
            {
                Id = row.GetInt64(0),
                IsReused = row.GetBoolean(1),
                Evaluation = MessageSerializer.Parse<Evaluation>(record),
                Trial = trialOf(row),
            };
        }

        using var sql = connect();
        var query = FormattableString.Invariant(
            $"SELECT id, reused, record, trial FROM evaluation WHERE {condition} ORDER BY id LIMIT {limit}"
        );
        return [.. sql.Stream(Read, query, values).TakeWhile((_, index) => index == 0 || bytes < PageBytes)];
    }
}
