using System.Runtime.Serialization;
using Akka.Hosting;
using Akka.Persistence.Sql.Hosting;
using Dunlin.Messages;
using Dunlin.Problems;
using Google.Protobuf;
using LinqToDB;

namespace Dunlin.Node;

/// <summary>The database that holds the journal, the snapshots and the evaluations.</summary>
internal abstract class Store
{
    /// <summary>The version of what is stored. A store of a later format is refused, never changed.</summary>
    public const int Format = 2;

    /// <summary>Tells this database from every other, so that members with different stores never work together.</summary>
    public abstract string Identity { get; }

    /// <summary>A few letters that stand for this very database, also where it is a file.</summary>
    public string ShortName => field ??= StudyDefinitions.Hash(System.Text.Encoding.UTF8.GetBytes(Whereabouts))[..12];

    public KeptFolderStore KeptFolders => field ??= new(Connect);

    public EvaluationStore Evaluations => field ??= new(Connect, EvaluationTables);

    protected virtual string Whereabouts => Identity;

    protected abstract DataOptions Options { get; }

    protected abstract EvaluationTables EvaluationTables { get; }

    /// <summary>Whether a record was read but cannot be decoded, which no retry will mend.</summary>
    public static bool IsDamage(Exception error) =>
        error.GetBaseException()
            is SerializationException
                or InvalidProtocolBufferException
                or InvalidCastException
                or TypeLoadException;

    public void AddTo(AkkaConfigurationBuilder akka) => akka.WithSqlPersistence(Options, autoInitialize: false);

    /// <summary>Opens a connection from the pool. It blocks.</summary>
    public abstract Sql Connect();

    /// <summary>Deletes all that is stored of the entities whose ids match these SQL patterns.</summary>
    public Task EraseAsync(IEnumerable<string> patterns) =>
        Blocking.Run(() =>
        {
            using var sql = Connect();
            foreach (var pattern in patterns)
            {
                sql.Execute("DELETE FROM snapshot WHERE persistence_id LIKE @p0", pattern);
                sql.Execute("DELETE FROM journal WHERE persistence_id LIKE @p0", pattern);
            }
        });

    /// <summary>Deletes the checkpoints, evaluations and kept folders of a study's generations before this one.</summary>
    public async Task EraseWorkAsync(string study, int generation)
    {
        await EraseAsync(StoredIds.WorkBefore(study, generation));
        await Blocking.Run(() => Evaluations.Erase(study, generation));
        await Blocking.Run(() => KeptFolders.Erase(study, generation));
    }

    /// <summary>
    /// The tables of Akka's journal and snapshots. Left to itself, it would retry for ever where they cannot be made, and
    /// leave out the unique key, which finds an entity's events without a scan and refuses those of a second writer.
    /// </summary>
    /// <param name="counter">The database's words for a primary key that counts by itself.</param>
    /// <param name="bytes">Its type for bytes.</param>
    protected static string Tables(string counter, string bytes) =>
        $"""
            CREATE TABLE journal (
              ordering {counter}, created bigint NOT NULL, deleted boolean NOT NULL, persistence_id text NOT NULL, sequence_number bigint NOT NULL,
              message {bytes} NOT NULL, manifest text, identifier integer, writer_uuid text, UNIQUE (persistence_id, sequence_number));
            CREATE TABLE snapshot (
              persistence_id text NOT NULL, sequence_number bigint NOT NULL, created bigint NOT NULL,
              snapshot {bytes}, manifest text, serializer_id integer, PRIMARY KEY (persistence_id, sequence_number));
            CREATE TABLE tags (
              ordering_id bigint NOT NULL, tag text NOT NULL, sequence_nr bigint NOT NULL, persistence_id text NOT NULL, PRIMARY KEY (ordering_id, tag));
            """;

    protected static StoreException TooNew(string store, long format) =>
        new($"{store} has format {format}, and this version of Dunlin reads format {Format}; upgrade Dunlin");
}

/// <summary>The store cannot be used. The message says why, and what to do.</summary>
internal class StoreException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>An entity cannot read what it has stored. The rest of the store may be sound.</summary>
internal sealed class DamagedEntityException(string message, Exception? cause = null) : StoreException(message, cause);

/// <summary>Another process has the store for now.</summary>
internal sealed class StoreInUseException(string message, Exception? cause = null) : StoreException(message, cause);
