using Dunlin.Problems;
using LinqToDB;
using Npgsql;

namespace Dunlin.Node;

/// <summary>The store that the members of a cluster share.</summary>
internal sealed class PostgresStore : Store
{
    private const string Form = "postgres://USER:PASSWORD@HOST:PORT/DATABASE";

    private const string Counter = "bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY";

    private static readonly string Upgrade = $"""
        {EvaluationTables.Schema(Counter, "bytea")}
        {KeptFolderStore.Schema("bytea")}
        {PostgresEvaluationTables.Functions}
        UPDATE dunlin_store SET format = {Format};
        """;

    private static readonly string Setup = $$"""
        CREATE TABLE dunlin_store (
          only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
          format integer NOT NULL DEFAULT {{Format}},
          identity uuid NOT NULL DEFAULT gen_random_uuid(),
          seats text[] NOT NULL DEFAULT '{}',
          renewed timestamptz NOT NULL DEFAULT '-infinity');
        INSERT INTO dunlin_store DEFAULT VALUES;
        {{Tables(Counter, "bytea")}}
        {{Upgrade}}
        """;

    private readonly NpgsqlConnectionStringBuilder _connection;
    private string? _identity;

    /// <exception cref="InputException">The URL is malformed. The message never repeats it, as it holds a password.</exception>
    public PostgresStore(string url)
    {
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var parts)
            || parts.Scheme is not ("postgres" or "postgresql")
            || parts.Host.Length == 0
        )
            throw new InputException(
                "--store",
                0,
                $"the store must be a URL of the form {Form}; write any @, / or # in the password as %40, %2F or %23"
            );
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

            // Nothing here changes a session for longer than a transaction, and a reset would discard its functions' plans.
            NoResetOnClose = true,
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

    public override string Identity =>
        _identity ?? throw new InvalidOperationException("the store has not been prepared");

    protected override DataOptions Options =>
        new DataOptions().UseConnectionString(ProviderName.PostgreSQL15, _connection.ConnectionString);

    protected override EvaluationTables EvaluationTables { get; } = new PostgresEvaluationTables();

    public NpgsqlConnection NewConnection() => new(_connection.ConnectionString);

    public override Sql Connect()
    {
        var connection = NewConnection();
        connection.Open();
        return new(connection, _ => connection.Dispose());
    }

    /// <summary>Creates the tables or adds to them if need be, and checks the format.</summary>
    /// <exception cref="NpgsqlException">The database cannot be reached for now.</exception>
    /// <exception cref="StoreInUseException">Members of an earlier version still work on it.</exception>
    /// <exception cref="StoreException">It never will be, as things stand.</exception>
    public async Task PrepareAsync(CancellationToken cancel)
    {
        try
        {
            await using var connection = NewConnection();
            await connection.OpenAsync(cancel);
            async Task<object?> Run(string sql)
            {
                await using var command = new NpgsqlCommand(sql, connection);
                return await command.ExecuteScalarAsync(cancel);
            }

            // Members that start together would otherwise race to create the tables.
            await using var transaction = await connection.BeginTransactionAsync(cancel);
            await Run("SELECT pg_advisory_xact_lock(7301)");
            if (
                await Run(
                    "SELECT count(*) FROM pg_tables WHERE tablename = 'dunlin_store' AND schemaname = ANY (current_schemas(false))"
                )
                is 0L
            )
                await Run(Setup);

            // Nothing but the format is known of a later version's tables.
            var format = await Run("SELECT format FROM dunlin_store") as int?;
            if (format > Format)
                throw TooNew(Place, format.Value);
            if (format < Format)
            {
                // They would go on writing journals that nobody reads.
                if (await Run($"SELECT {ClusterLease.IsStale} FROM dunlin_store") is false)
                    throw new StoreInUseException(
                        "members of an earlier version of Dunlin still use it; stop them all first"
                    );
                await Run(Upgrade);
            }

            _identity = await Run("SELECT identity FROM dunlin_store") is Guid identity
                ? identity.ToString("N")
                : throw new StoreException(
                    $"{Place} has lost the row of its table dunlin_store; restore a backup, or run: INSERT INTO dunlin_store DEFAULT VALUES"
                );
            await transaction.CommitAsync(cancel);
        }
        catch (NpgsqlException refusal)
            when (!refusal.IsTransient
                && refusal is not PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction }
            )
        {
            throw new StoreException($"{Place} refused: {refusal.Message}; check --store", refusal);
        }
    }

    private void Set(string[] option)
    {
        switch (option)
        {
            case ["sslmode", var mode]
                when Enum.TryParse<SslMode>(
                    mode.Replace("-", "", StringComparison.Ordinal),
                    ignoreCase: true,
                    out var parsed
                ):
                _connection.SslMode = parsed;
                break;
            case ["sslrootcert", var path]:
                _connection.RootCertificate = path;
                break;
            default:
                throw new InputException(
                    "--store",
                    0,
                    "the URL's options may be sslmode (such as require or verify-full) and sslrootcert; remove the others"
                );
        }
    }
}
