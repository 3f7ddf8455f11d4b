using System.Collections.Concurrent;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace Dunlin.Node;

/// <summary>A store in one file, which one process owns at a time.</summary>
internal sealed class SqliteStore : Store, IDisposable
{
    /// <summary>The identity of every such store.</summary>
    public const string SharedByNone = "sqlite";

    // "Dnln", in the header of the file.
    private const int ApplicationId = 0x446E6C6E;
    private const string Counter = "integer PRIMARY KEY";

    // A writer that finds another at work waits for its turn. The library's own retry would sleep for 150 ms at once.
    private const string Settings = "PRAGMA synchronous=NORMAL; PRAGMA busy_timeout=1000";

    // Each stored evaluation changes a page of the index at random, and the log takes that page whole.
    private const int PageBytes = 1024;

    // Folding the log into the store flushes the disk. The journal's connections do that sooner, and keep no evaluation waiting.
    private const int LongLogPages = 32_000;
    private readonly string _path,
        _connectionString;
    private readonly FileStream _lock;

    // Connections are kept open with their settings and their caches of pages.
    private readonly ConcurrentStack<Sql> _idle = [];

    /// <summary>Opens the store, creating it if need be.</summary>
    /// <param name="path">The database file.</param>
    /// <param name="fresh">Whether to discard what it holds.</param>
    /// <exception cref="StoreException">It is in use, damaged, foreign, newer or not writable.</exception>
    public SqliteStore(string path, bool fresh = false)
    {
        _path = path;
        _connectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }.ToString();
        _lock = Lock(path);
        try
        {
            foreach (var suffix in fresh ? ["-wal", "-shm", ""] : Array.Empty<string>())
                File.Delete(path + suffix);
            Prepare();
        }
        catch (Exception error)
        {
            Dispose();
            throw error is SqliteException ? Explain(error) : error;
        }
    }

    public override string Identity => SharedByNone;

    protected override string Whereabouts => Path.GetFullPath(_path);

    // With a write-ahead log, NORMAL loses nothing when the process dies, and at a power cut only the last commits.
    protected override DataOptions Options =>
        new DataOptions()
            .UseConnectionString(ProviderName.SQLiteMS, _connectionString)
            .UseAfterConnectionOpened(connection => new Sql(connection).Execute(Settings));

    protected override EvaluationTables EvaluationTables { get; } = new SqliteEvaluationTables();

    public override Sql Connect()
    {
        if (_idle.TryPop(out var idle))
            return idle;
        var sql = new Sql(new SqliteConnection(_connectionString), _idle.Push);
        try
        {
            sql.Connection.Open();
            sql.Execute($"{Settings}; PRAGMA wal_autocheckpoint={LongLogPages}");
            return sql;
        }
        catch
        {
            sql.Connection.Dispose();
            throw;
        }
    }

    /// <summary>Puts a failure of this store in the user's words.</summary>
    public StoreException Explain(Exception error) => Explain(error, _path);

    public static StoreException Explain(Exception error, string path) =>
        new(
            (error.GetBaseException() as SqliteException)?.SqliteErrorCode switch
            {
                13 =>
                    $"the disk that holds {path} is full; free some space and run again, which goes on from what was stored",
                3 or 8 or 14 => $"{path} cannot be written; make its folder writable, or choose another",
                5 or 6 => $"another program has locked {path}; close it and run again",
                10 => $"{path} could not be read or written; check the disk and its free space, and run again",
                var code when code is 11 or 26 || IsDamage(error) =>
                    $"{path} is damaged ({error.GetBaseException().Message}); it is unchanged: restore a copy, or start over with --fresh",
                _ =>
                    $"{path} could not be used ({error.GetBaseException().Message}); run again, which goes on from what was stored",
            },
            error
        );

    /// <summary>The format of a store that this version can read.</summary>
    /// <exception cref="StoreException">The file is another program's, or a later version's.</exception>
    public static long FormatOf(Sql sql, string path)
    {
        if (sql.Number("PRAGMA application_id") != ApplicationId)
            throw new StoreException($"{path} is not a Dunlin store; move it away, or choose another folder");
        var format = sql.Number("PRAGMA user_version");
        return format > Format ? throw TooNew(path, format) : format;
    }

    public void Dispose()
    {
        while (_idle.TryPop(out var sql))
            sql.Connection.Dispose();

        // Closing the last connection folds the log into the one file that users copy.
        using (var connection = new SqliteConnection(_connectionString))
            SqliteConnection.ClearPool(connection);
        _lock.Dispose();
    }

    private static FileStream Lock(string path)
    {
        var (folder, file) = (Path.GetDirectoryName(Path.GetFullPath(path))!, Path.ChangeExtension(path, ".lock"));
        try
        {
            Directory.CreateDirectory(folder);
            return new(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (error.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            throw new StoreInUseException(
                $"another dunlin is already using {folder}; wait for it to end, or choose another folder",
                error
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException(
                $"{folder} cannot be written ({error.Message}); make it writable, or choose another folder",
                error
            );
        }
    }

    private void Prepare()
    {
        using var sql = Connect();
        var evaluations =
            $"{EvaluationTables.Schema($"{Counter} AUTOINCREMENT", "blob")} PRAGMA user_version={Format};";
        sql.Execute($"PRAGMA page_size={PageBytes}");
        if (sql.Number("SELECT count(*) FROM sqlite_schema") == 0)
            sql.InTransaction(() =>
                sql.Execute($"PRAGMA application_id={ApplicationId}; {Tables(Counter, "blob")} {evaluations}")
            );
        if (FormatOf(sql, _path) < Format)
            sql.InTransaction(() => sql.Execute(evaluations));
        sql.Execute(KeptFolderStore.Schema("blob"));
        sql.Execute("PRAGMA journal_mode=WAL");
    }
}
