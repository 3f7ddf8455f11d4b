using Dunlin.Messages;
using Dunlin.Node;

namespace Dunlin.Cluster.Tests;

public class EvaluationTableTests
{
    private static readonly TrialName First = Trial(1);
    private static readonly TrialName Second = Trial(2);

    // A reader follows the ids, so it would pass over a row that was committed after one with a higher id.
    [SkippableFact]
    public async Task A_writer_waits_for_one_that_has_taken_lower_ids()
    {
        await using var server = await Postgres.Create();
        var store = await Prepared(server);
        using var slowWriter = store.Connect();
        await using var transaction = await slowWriter.Connection.BeginTransactionAsync();
        store.Evaluations.Tables.Insert(slowWriter, [Row(First, x: 1, value: 10)]);

        var quickWriter = Task.Run(() => store.Evaluations.Append([Row(Second, x: 2, value: 20)]));
        await Wait.Until("the second writer waits, or has written", () =>
            quickWriter.IsCompleted || slowWriter.Number("SELECT count(*) FROM pg_locks WHERE NOT granted") > 0
        );
        Assert.Empty(store.Evaluations.Reader.Page([First, Second], after: 0, limit: 10));

        await transaction.CommitAsync();
        await quickWriter;
        var rows = store.Evaluations.Reader.Page([First, Second], after: 0, limit: 10);
        Assert.Equal([10, 20], rows.Select(row => row.Evaluation.Values[0]));
    }

    [SkippableFact]
    public async Task A_trial_keeps_its_own_row_and_another_gets_the_newest()
    {
        await using var server = await Postgres.Create();
        var evaluations = (await Prepared(server)).Evaluations;
        evaluations.Append([Row(First, x: 1, value: 10), Row(Second, x: 1, value: 20)]);
        evaluations.Append([Row(First, x: 1, value: 30)]);

        var stored = Row(First, x: 1, value: 0).Key;
        var unknown = Row(First, x: 2, value: 0).Key;
        var found = evaluations.Find(
            First.Simulator,
            [(First.Id(), unknown), (First.Id(), stored), (Trial(3).Id(), stored)]
        );
        Assert.Equal([null, 10, 20], found.Select(row => row?.Evaluation.Values[0]));
        Assert.Equal([null, true, false], found.Select(row => row?.IsOwn));
    }

    private static async Task<PostgresStore> Prepared(Postgres server)
    {
        var store = new PostgresStore(server.Url);
        await store.PrepareAsync(CancellationToken.None);
        return store;
    }

    private static TrialName Trial(int number) =>
        new()
        {
            Study = "study",
            Key = "pairing",
            Trial = number,
            Simulator = "simulator",
            SharesOutcomes = true,
        };

    private static NewRow Row(TrialName trial, double x, double value)
    {
        var evaluation = new Evaluation
        {
            Point = new() { Numbers = { x } },
            Values = { value },
        };
        return new(trial, trial.Id(), trial.KeyOf(evaluation), evaluation, IsReused: false);
    }
}
