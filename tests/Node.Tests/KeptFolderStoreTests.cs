using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node.Tests;

public sealed class KeptFolderStoreTests : IDisposable
{
    private const int Size = 10;
    private readonly TemporaryFolder _folder = new();
    private readonly SqliteStore _database;
    private readonly KeptFolderStore _store;

    public KeptFolderStoreTests()
    {
        _database = new(_folder["study.db"], fresh: false);
        _store = new(_database.Connect) { MostBytes = 6 * Size, MostSpareBytes = Size };
    }

    private IEnumerable<long> Kept => _store.Of("solver").Select(folder => folder.Id).Order();

    public void Dispose()
    {
        _database.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Runners_up_make_room_first_and_in_silence()
    {
        double[] costs = [5, 9, 1, 7, 3, 8];
        Assert.All(costs, cost => Assert.False(Put(Folder((long)cost, cost, isCandidate: true))));
        Assert.False(Put(new(Folder(20, cost: 99, isCandidate: true)) { Trial = Trial(2) }));
        Assert.False(Put(new(Folder(21, cost: 0, isCandidate: true)) { Violation = 1 }));
        Assert.Equal([1, 3, 5, 20], Kept);
    }

    [Fact]
    public void Past_the_limit_the_best_and_the_first_failures_stay()
    {
        var failures = Enumerable
            .Range(1, 6)
            .Select(number => new KeptFolder(Folder(number, cost: 0)) { Failed = true });
        Assert.All(failures, failure => Assert.False(Put(failure)));
        Assert.True(Put(Folder(10, cost: 1, isCandidate: true)));
        Assert.Equal([1, 2, 3, 4, 5, 10], Kept);
        Assert.False(_store.Read(6, Stream.Null));
    }

    [Fact]
    public void A_repeated_chunk_changes_nothing_and_a_new_simulation_replaces_the_old()
    {
        Put(Folder(1, cost: 0));
        Put(Folder(1, cost: 0));
        using var archive = new MemoryStream();
        Assert.True(_store.Read(1, archive));
        Assert.Equal("0123456789"u8, archive.ToArray());

        Put(new(Folder(1, cost: 0)) { Id = 2 });
        Assert.Equal([2], Kept);
        _store.Erase("study", beforeGeneration: 1);
        using var sql = _database.Connect();
        Assert.Equal(0, sql.Number("SELECT count(*) FROM kept_chunk") + sql.Number("SELECT count(*) FROM kept_folder"));
    }

    private static TrialName Trial(int number) =>
        new()
        {
            Study = "study",
            Lineage = "study",
            Simulator = "solver",
            Trial = number,
        };

    private static KeptFolder Folder(long id, double cost, bool isCandidate = false) =>
        new()
        {
            Id = id,
            Number = id,
            Key = ByteString.CopyFrom((byte)id),
            Trial = Trial(1),
            Cost = cost,
            Bytes = Size,
            IsCandidate = isCandidate,
        };

    private bool Put(KeptFolder folder)
    {
        _store.AddChunk(folder, new() { Index = 0, Data = ByteString.CopyFromUtf8("01234") });
        _store.AddChunk(folder, new() { Index = 1, Data = ByteString.CopyFromUtf8("56789") });
        return _store.Complete(folder);
    }
}
