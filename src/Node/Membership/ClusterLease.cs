using Npgsql;

namespace Dunlin.Node;

/// <summary>
/// A row in the store that says which members work on it. Any seed may found a cluster once the row has gone stale, and
/// no seed while a living member may hold it: so a cluster re-forms without one particular seed, and a partition never makes two.
/// </summary>
internal sealed class ClusterLease(PostgresStore store)
{
    /// <summary>The condition, in SQL, that no member has renewed the lease lately.</summary>
    public const string IsStale = "renewed < now() - interval '10 seconds'";

    private const int WaitSeconds = 4;

    /// <summary>The members of the cluster that holds the lease, or that held it last.</summary>
    public async Task<string[]> HoldersAsync(CancellationToken cancel) =>
        (string[])(await RunAsync("SELECT seats FROM dunlin_store", [], cancel))!;

    /// <summary>Takes the lease if it is stale, or if it is held only by members that are known to be dead.</summary>
    public async Task<bool> TakeAsync(string nodeId, string[] dead, CancellationToken cancel) =>
        await RunAsync(
            $"UPDATE dunlin_store SET seats = $1, renewed = now() WHERE seats <@ $2 OR {IsStale} RETURNING true",
            [
                [nodeId],
                dead,
            ],
            cancel
        )
            is true;

    /// <summary>Renews the lease for these members. Returns false if it has gone to a cluster that has none of them.</summary>
    public async Task<bool> RenewAsync(string[] nodeIds, CancellationToken cancel) =>
        await RunAsync(
            "UPDATE dunlin_store SET seats = $1, renewed = now() WHERE seats && $1 RETURNING true",
            [nodeIds],
            cancel
        )
            is true;

    private async Task<object?> RunAsync(string sql, string[][] parameters, CancellationToken cancel)
    {
        await using var connection = store.NewConnection();
        await connection.OpenAsync(cancel);
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = WaitSeconds };
        foreach (var parameter in parameters)
            command.Parameters.Add(new() { Value = parameter });
        return await command.ExecuteScalarAsync(cancel);
    }
}
