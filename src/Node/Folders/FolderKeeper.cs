using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Stores the chunks of kept folders, on a thread of its own. A worker sends a chunk again until it is answered.</summary>
internal sealed class FolderKeeper(NodeServices node) : UntypedActor
{
    public static Props Props(NodeServices node) =>
        EntityKind.Entity(() => new FolderKeeper(node)).WithDispatcher(NodeConfiguration.StoreDispatcher);

    protected override void OnReceive(object message)
    {
        var put = (PutFolderChunk)message;
        try
        {
            var store = node.Store!.KeptFolders;
            store.AddChunk(put.Folder, put.Chunk);
            Sender.Tell(new FolderChunkStored { IsFull = put.IsLast && store.Complete(put.Folder) });
        }
        catch (Exception error) when (Store.IsDamage(error))
        {
            Sender.Tell(new EntityDamaged { Error = DamageNotes.Describe("kept folders", error) });
        }
        catch (Exception error)
        {
            node.Log.StoreFailed("a kept folder", error.GetBaseException().Message);
            Context.System.EventStream.Publish(new StoreTrouble(error));
        }
    }
}
