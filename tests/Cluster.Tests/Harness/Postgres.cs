namespace Dunlin.Cluster.Tests;

/// <summary>An empty PostgreSQL server of the test's own, on loopback.</summary>
internal sealed class Postgres : IAsyncDisposable
{
    /// <summary>Any password is accepted. This one is easy to look for in a log.</summary>
    public const string Password = "the-stores-password";

    private readonly string _tools = FindTools();
    private readonly TemporaryFolder _folder = new();
    private readonly int _port = Ports.Take();
    private bool _isFrozen;

    private Postgres() { }

    public string Url => $"postgres://dunlin:{Password}@127.0.0.1:{_port}/postgres";

    public string Log => File.ReadAllText(_folder["log"]);

    public static string FindTools() =>
        Path.GetDirectoryName(
            Tools.Find(
                "pg_ctl",
                "postgresql",
                Directory.Exists("/usr/lib/postgresql")
                    ? Directory
                        .GetDirectories("/usr/lib/postgresql")
                        .OrderDescending()
                        .Select(version => $"{version}/bin")
                    : []
            )
        )!;

    public static async Task<Postgres> Create()
    {
        var server = new Postgres();
        if (Environment.IsPrivilegedProcess)
            (await Tools.Run(new("chown", ["postgres", server._folder.Path]))).Succeeded();
        await server.Run(
            "initdb",
            "-D",
            "data",
            "-U",
            "dunlin",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync"
        );
        await server.Start();
        return server;
    }

    public Task Start() => Run("pg_ctl", "-D", "data", "-l", "log", "-o", $"-h 127.0.0.1 -p {_port} -k ''", "start");

    /// <summary>Stops it as a crash would, with no checkpoint.</summary>
    public Task Stop() => Run("pg_ctl", "-D", "data", "-m", "immediate", "stop");

    /// <summary>Makes every session read-only, as after a failover to a standby, or writable again.</summary>
    public Task RefuseWrites(bool refuse) =>
        Run(
            "psql",
            Url,
            "-X",
            "-v",
            "ON_ERROR_STOP=1",
            "-c",
            $"ALTER SYSTEM SET default_transaction_read_only = {refuse}",
            "-c",
            "SELECT pg_reload_conf()"
        );

    /// <summary>Stops the server and its sessions where they stand, with their connections open, or lets them go on.</summary>
    public async Task Freeze(bool frozen)
    {
        // A session may end before its signal, which does not matter.
        var server = File.ReadLines(_folder["data/postmaster.pid"]).First();
        _isFrozen = frozen;
        (
            await Tools.Run(
                new(
                    "sh",
                    [
                        "-c",
                        "kill -s $0 $1 && { kill -s $0 $(cat /proc/$1/task/$1/children); true; }",
                        frozen ? "STOP" : "CONT",
                        server,
                    ]
                )
            )
        ).Succeeded();
    }

    /// <summary>What a statement prints.</summary>
    public Task<string> Query(string sql) => Run("psql", Url, "-XAt", "-v", "ON_ERROR_STOP=1", "-c", sql);

    /// <summary>Loads a plain SQL dump.</summary>
    public Task Restore(string dump)
    {
        // The server's user may not be able to read the checkout.
        File.Copy(dump, _folder["dump.sql"]);
        return Run("psql", Url, "-X", "--single-transaction", "-v", "ON_ERROR_STOP=1", "-f", "dump.sql");
    }

    public async ValueTask DisposeAsync()
    {
        if (_isFrozen)
            await Freeze(false);
        if (File.Exists(_folder["data/postmaster.pid"]))
            await Stop();
        _folder.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private async Task<string> Run(string tool, params string[] arguments) =>
        (
            await Tools.Run(
                new(Path.Combine(_tools, tool), arguments)
                {
                    WorkingDirectory = _folder.Path,
                    UserName = Environment.IsPrivilegedProcess ? "postgres" : "",
                }
            )
        ).Succeeded();
}
