using Akka.Hosting;
using Akka.Persistence.Sql.Hosting;
using LinqToDB;

namespace Dunlin.Node;

/// <summary>The database that holds the journal and the snapshots.</summary>
internal abstract class Store
{
    /// <summary>The version of what is stored. A store of a later format is refused, never changed.</summary>
    public const int Format = 1;

    /// <summary>Tells this database from every other, so that members with different stores never work together.</summary>
    public abstract string Identity { get; }

    protected abstract DataOptions Options { get; }

    public void AddTo(AkkaConfigurationBuilder akka) => akka.WithSqlPersistence(Options, autoInitialize: true);

    protected static StoreException TooNew(string store, long format) =>
        new($"{store} has format {format}, and this version of Dunlin reads format {Format}; upgrade Dunlin");
}

/// <summary>The store cannot be used. The message says why, and what to do.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);
