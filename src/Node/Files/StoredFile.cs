using Akka.Actor;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>The entity of one of a study's files, named by its content and kept in chunks that fit in a message.</summary>
internal sealed class StoredFile : StoredActor
{
    private readonly Dictionary<int, FileChunk> _chunks = [];

    public StoredFile(string hash, NodeServices node)
        : base(StoredIds.File(hash), node)
    {
        Recover<FileChunk>(chunk => _chunks[chunk.Index] = chunk);
        Command<GetChunk>(get => Sender.Tell(_chunks.GetValueOrDefault(get.Index) ?? new()));
        Command<PutChunk>(put => _chunks.ContainsKey(put.Chunk.Index), _ => Sender.Tell(new FileChunk()));
        Command<PutChunk>(put => Persist(put.Chunk, chunk =>
            {
                _chunks[chunk.Index] = chunk;
                Sender.Tell(new FileChunk());
            }));
        Command<ReceiveTimeout>(_ => Context.Stop(Self));
        SetReceiveTimeout(TimeSpan.FromSeconds(10));
    }
}
