using Dunlin.Problems;
using LinqToDB;
using Npgsql;

namespace Dunlin.Node;

/// <summary>The store that the members of a cluster share.</summary>
internal sealed class PostgresStore : Store
{
    private const string Form = "postgres://USER:PASSWORD@HOST:PORT/DATABASE";

    // Members that start together would otherwise race to create the table.
    private static readonly string Setup = $$"""
        SELECT pg_advisory_xact_lock(7301);
        CREATE TABLE IF NOT EXISTS dunlin_store (
          only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
          format integer NOT NULL DEFAULT {{Format}},
          identity uuid NOT NULL DEFAULT gen_random_uuid(),
          seats text[] NOT NULL DEFAULT '{}',
          renewed timestamptz NOT NULL DEFAULT '-infinity');
        INSERT INTO dunlin_store DEFAULT VALUES ON CONFLICT DO NOTHING;
        """;

    private readonly NpgsqlConnectionStringBuilder _connection;
    private string? _identity;

    /// <exception cref="InputException">The URL is malformed. The message never repeats it, as it holds a password.</exception>
    public PostgresStore(string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var parts) || parts.Scheme is not ("postgres" or "postgresql") || parts.Host.Length == 0)
            throw new InputException("--store", 0, $"the store must be a URL of the form {Form}; write any @, / or # in the password as %40, %2F or %23");
        string[] user = [.. parts.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        _connection = new()
        {
            Host = parts.IdnHost,
            Port = parts.Port > 0 ? parts.Port : NpgsqlConnection.DefaultPort,
            Database = parts.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(parts.AbsolutePath[1..]) : null,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            ApplicationName = "dunlin",
            Timeout = 5,
            CommandTimeout = 120,
            MaxPoolSize = 8,
            ConnectionIdleLifetime = 15,
            ConnectionPruningInterval = 5,
            TcpKeepAlive = true,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var option in parts.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
            Set([.. option.Split('=', 2).Select(Uri.UnescapeDataString)]);
    }

    /// <summary>Where the database is, with no secret.</summary>
    public string Place => $"PostgreSQL at {_connection.Host}:{_connection.Port}";

    public override string Identity => _identity ?? throw new InvalidOperationException("the store has not been prepared");

    protected override DataOptions Options => new DataOptions().UseConnectionString(ProviderName.PostgreSQL15, _connection.ConnectionString);

    public NpgsqlConnection Connect() => new(_connection.ConnectionString);

    /// <summary>Creates Dunlin's own table if need be, and checks the format.</summary>
    /// <exception cref="NpgsqlException">The database cannot be reached for now.</exception>
    /// <exception cref="StoreException">It never will be, as things stand.</exception>
    public async Task PrepareAsync(CancellationToken cancel)
    {
        try
        {
            await using var connection = Connect();
            await connection.OpenAsync(cancel);
            await using var setup = new NpgsqlCommand(Setup, connection);
            await setup.ExecuteNonQueryAsync(cancel);
            await using var read = new NpgsqlCommand("SELECT format, identity FROM dunlin_store", connection);
            await using var row = await read.ExecuteReaderAsync(cancel);
            await row.ReadAsync(cancel);
            _identity = row.GetInt32(0) > Format ? throw TooNew(Place, row.GetInt32(0)) : row.GetGuid(1).ToString("N");
        }
        catch (NpgsqlException refusal) when (!refusal.IsTransient && refusal is not PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction })
        {
            throw new StoreException($"{Place} refused: {refusal.Message}; check --store", refusal);
        }
    }

    private void Set(string[] option)
    {
        switch (option)
        {
            case ["sslmode", var mode] when Enum.TryParse<SslMode>(mode.Replace("-", "", StringComparison.Ordinal), ignoreCase: true, out var parsed):
                _connection.SslMode = parsed;
                break;
            case ["sslrootcert", var path]:
                _connection.RootCertificate = path;
                break;
            default:
                throw new InputException("--store", 0, "the URL's options may be sslmode (such as require or verify-full) and sslrootcert; remove the others");
        }
    }
}
