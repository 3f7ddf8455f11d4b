using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Dunlin.Node;

/// <summary>
/// A prepared statement, bound and stepped through SQLite's own interface. For a statement that runs once for every
/// evaluation, ADO.NET's parameters and readers cost more than SQLite's work. Its values count from 1.
/// </summary>
internal readonly struct SqliteStatement : IDisposable
{
    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _statement;

    public SqliteStatement(Sql sql, string text)
    {
        _database = ((SqliteConnection)sql.Connection).Handle!;
        Check(raw.sqlite3_prepare_v2(_database, text, out _statement));
    }

    public void Bind(int place, long number) => Check(raw.sqlite3_bind_int64(_statement, place, number));

    public void Bind(int place, bool flag) => Bind(place, flag ? 1 : 0);

    public void Bind(int place, ReadOnlySpan<byte> bytes) => Check(raw.sqlite3_bind_blob(_statement, place, bytes));

    /// <summary>Runs it as far as its first row, and says whether there is one.</summary>
    public bool Step()
    {
        var code = raw.sqlite3_step(_statement);
        Check(code);
        return code == raw.SQLITE_ROW;
    }

    public long Number(int column) => raw.sqlite3_column_int64(_statement, column);

    public byte[] Bytes(int column) => raw.sqlite3_column_blob(_statement, column).ToArray();

    /// <summary>Makes it ready for new values.</summary>
    public void Reset() => Check(raw.sqlite3_reset(_statement));

    public void Dispose() => _statement.Dispose();

    private void Check(int code) => SqliteException.ThrowExceptionForRC(code, _database);
}
