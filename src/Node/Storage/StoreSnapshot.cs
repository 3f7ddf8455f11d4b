using Microsoft.Data.Sqlite;

namespace Dunlin.Node;

/// <summary>
/// An output folder's store as it was at one moment. It changes none of the folder's files and takes no lock that a run
/// could miss, so it is safe while the study runs, even from another host on a shared folder.
/// </summary>
internal sealed class StoreSnapshot : IDisposable
{
    private const long MostCopiedBytes = 256 << 20;
    private const int CopyAttempts = 3;
    private const int LogHeaderBytes = 32;

    private readonly string _path;
    private readonly SqliteConnection _connection = new();
    private DirectoryInfo? _scratch;

    /// <exception cref="StoreException">The file is another program's, or a later version's.</exception>
    /// <exception cref="SqliteException">It cannot be read.</exception>
    public StoreSnapshot(string path)
    {
        _path = path;
        Sql = new(_connection);
        try
        {
            Open();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Disposing of it does nothing.</summary>
    public Sql Sql { get; }

    public long Format { get; private set; }

    private string Scratch => (_scratch ??= Directory.CreateTempSubdirectory("dunlin-")).FullName;

    /// <summary>A private copy that may be changed, and is in the present format. It goes when this does.</summary>
    public SqliteStore Copy()
    {
        var path = Path.Combine(Scratch, "upgraded.db");
        using (var copy = new SqliteConnection(ConnectionString(path, SqliteOpenMode.ReadWriteCreate)))
            _connection.BackupDatabase(copy);
        return new(path);
    }

    public void Dispose()
    {
        _connection.Dispose();
        _scratch?.Delete(recursive: true);
    }

    private static string ConnectionString(string source, SqliteOpenMode mode) =>
        new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = mode,
            Pooling = false,
        }.ToString();

    private static string Address(string path, string option) =>
        $"file:{Uri.EscapeDataString(Path.GetFullPath(path))}?{option}";

    private void Open()
    {
        // SQLite's readers find their way in the log of recent changes through shared memory, which only the run's own host
        // has. So a copy is read, unless the store is too large or too busy for one. With no log, the one file is whole.
        var hasLog = LogHeader().Length > 0;
        var canBeReadInPlace = !hasLog || File.Exists($"{_path}-shm");
        if ((new FileInfo(_path).Length <= MostCopiedBytes || !canBeReadInPlace) && TryCopyFiles() is { } copy)
            OpenAt(copy, SqliteOpenMode.ReadWrite);
        else
            OpenAt(Address(_path, LogHeader().Length > 0 ? "readonly_shm=1" : "immutable=1"), SqliteOpenMode.ReadOnly);
    }

    private void OpenAt(string source, SqliteOpenMode mode)
    {
        _connection.ConnectionString = ConnectionString(source, mode);
        _connection.Open();
        _connection.BeginTransaction(deferred: true);
        Format = SqliteStore.FormatOf(Sql, _path);
    }

    // Whatever moves from the log into the store during the copy is still in the log, unless that has begun anew.
    private string? TryCopyFiles()
    {
        for (var attempt = 0; attempt < CopyAttempts; attempt++)
        {
            try
            {
                var copy = Path.Combine(Scratch, "copy.db");
                var header = LogHeader();
                var changed = File.GetLastWriteTimeUtc(_path);
                File.Delete($"{copy}-wal");
                CopyFile(_path, copy);
                if (header.Length > 0)
                    CopyFile($"{_path}-wal", $"{copy}-wal");
                var isWhole = header.Length > 0 || changed == File.GetLastWriteTimeUtc(_path);
                if (isWhole && header.AsSpan().SequenceEqual(LogHeader()))
                    return copy;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The run has just ended and removed its log, or there is no room for a copy.
            }
        }

        return null;
    }

    private byte[] LogHeader()
    {
        try
        {
            using var log = OpenShared($"{_path}-wal");
            var header = new byte[LogHeaderBytes];
            return header[..log.ReadAtLeast(header, header.Length, throwOnEndOfStream: false)];
        }
        catch (FileNotFoundException)
        {
            return [];
        }
    }

    private static void CopyFile(string from, string to)
    {
        using var source = OpenShared(from);
        using var copy = File.Create(to);
        source.CopyTo(copy, bufferSize: 1 << 20);
    }

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
}
