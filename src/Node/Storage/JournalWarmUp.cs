using LinqToDB;
using LinqToDB.Async;
using LinqToDB.Data;
using LinqToDB.Mapping;

namespace Dunlin.Node;

/// <summary>The kinds of query that a journal makes, on a database in memory, so that their code is compiled before a store needs it.</summary>
internal static class JournalWarmUp
{
    public static async Task RunAsync()
    {
        await using var database = new DataConnection(
            new DataOptions().UseConnectionString(ProviderName.SQLiteMS, "Data Source=:memory:")
        );
        using (var create = database.OpenDbConnection().CreateCommand())
        {
            create.CommandText = "CREATE TABLE Row (Number, Id, Message)";
            await create.ExecuteNonQueryAsync();
        }

        var rows = database.GetTable<Row>();
        var (id, number) = ("", 1L);
        await using var transaction = await database.BeginTransactionAsync();
        await rows.Where(row => row.Id == id && row.Number <= number)
            .OrderByDescending(row => row.Number)
            .FirstOrDefaultAsync();
        await rows.Where(row => row.Id == id).Select(row => (long?)row.Number).MaxAsync();
        await database.InsertAsync(new Row { Id = id });
    }

    private sealed class Row
    {
        [PrimaryKey]
        public long Number { get; set; }

        public string? Id { get; set; }

        public byte[]? Message { get; set; }
    }
}
