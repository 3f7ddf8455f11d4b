using System.Data.Common;
using Dunlin.Studies;
using Microsoft.Extensions.Logging;

namespace Dunlin.Node;

/// <summary>The actors on the store of an output folder, which it has to itself. It starts no trial until it is told to work.</summary>
internal sealed class FolderNode : IAsyncDisposable
{
    private readonly SqliteStore _store;
    private readonly IReadOnlyList<Member> _members;

    private FolderNode(SqliteStore store, LocalNode node)
    {
        _store = store;
        Node = node;

        // Otherwise a coordinator that wakes before an edited study is submitted would run its stored form.
        _members = node.Services.Roster.Members;
        node.Services.Roster.Members = [];
    }

    public LocalNode Node { get; }

    public StudyClient Client => Node.Services.Client;

    /// <summary>Opens the store, and brings it up to the present format.</summary>
    /// <exception cref="StoreException">The store cannot be used.</exception>
    public static async Task<FolderNode> OpenAsync(
        string folder,
        Study study,
        bool fresh,
        NodeSettings settings,
        Action<ILoggingBuilder>? logging = null
    )
    {
        var store = new SqliteStore(Path.Combine(folder, LocalRun.StoreName), fresh);
        try
        {
            // The folder may have come from someone else, so its plug-ins are loaded only for a study that has some too.
            new JournalImport(store).ImportAll(study.LoadsPlugins);
            return new(store, await LocalNode.StartAsync(settings, store, logging));
        }
        catch (Exception error)
        {
            store.Dispose();
            if (error is DbException)
                throw store.Explain(error);
            throw;
        }
    }

    public void StartWorking() => Node.Services.Roster.Members = _members;

    /// <summary>Does work that the store's first failure ends. On one machine nobody will mend it meanwhile.</summary>
    /// <exception cref="StoreException">The store has failed.</exception>
    public async Task<T> ExplainedAsync<T>(Func<CancellationToken, Task<T>> work)
    {
        try
        {
            return await work(Node.Troubled);
        }
        catch (OperationCanceledException) when (Node.Trouble is { } trouble)
        {
            throw _store.Explain(trouble);
        }
        catch (Exception error)
            when (error is ClusterUnavailableException or DamagedEntityException && error.InnerException is { } cause)
        {
            throw _store.Explain(cause);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Node.DisposeAsync();
        _store.Dispose();
    }
}
