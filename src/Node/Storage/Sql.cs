using System.Data.Common;
using System.Globalization;

namespace Dunlin.Node;

/// <summary>An open connection to either database. Statements name their values <c>@p0</c>, <c>@p1</c> and so on.</summary>
/// <param name="connection">The connection.</param>
/// <param name="release">What disposing of this does. It may keep the connection for another user.</param>
internal sealed class Sql(DbConnection connection, Action<Sql> release) : IDisposable
{
    /// <summary>A connection that stays its owner's to close.</summary>
    public Sql(DbConnection connection)
        : this(connection, _ => { }) { }

    public DbConnection Connection => connection;

    private DbCommand Command(string statement, params ReadOnlySpan<object> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = statement;
        for (var index = 0; index < values.Length; index++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = string.Create(CultureInfo.InvariantCulture, $"@p{index}");
            parameter.Value = values[index];
            command.Parameters.Add(parameter);
        }

        return command;
    }

    /// <summary>Returns how many rows it changed.</summary>
    public int Execute(string statement, params ReadOnlySpan<object> values)
    {
        using var command = Command(statement, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>The first column of the first row, or null.</summary>
    public object? Value(string query, params ReadOnlySpan<object> values)
    {
        using var command = Command(query, values);
        return command.ExecuteScalar() is not DBNull and var value ? value : null;
    }

    /// <summary>As <see cref="Value"/>, with 0 for null.</summary>
    public long Number(string query, params ReadOnlySpan<object> values) =>
        Convert.ToInt64(Value(query, values), CultureInfo.InvariantCulture);

    /// <summary>The rows, as they are read. No other statement may run meanwhile.</summary>
    public IEnumerable<T> Stream<T>(Func<DbDataReader, T> read, string query, params object[] values)
    {
        using var command = Command(query, values);
        using var rows = command.ExecuteReader();
        while (rows.Read())
            yield return read(rows);
    }

    public List<T> Rows<T>(Func<DbDataReader, T> read, string query, params object[] values) =>
        [.. Stream(read, query, values)];

    public void InTransaction(Action work)
    {
        using var transaction = connection.BeginTransaction();
        work();
        transaction.Commit();
    }

    public void Dispose() => release(this);
}
