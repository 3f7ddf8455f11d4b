using Dunlin.Studies;
using Microsoft.Data.Sqlite;
using static Dunlin.Node.Tests.Studies;

namespace Dunlin.Node.Tests;

public sealed class DamagedStoreTests : IDisposable
{
    private const int PageBytes = 4096;
    private static readonly Study Study = Read(
        "{trials: 9, problem: {builtin: sphere}, algorithm: spso, stop: {iterations: 3}}"
    );
    private readonly TemporaryFolder _folder = new();

    private string Store => _folder[LocalRun.StoreName];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("PRAGMA user_version=99", "has format 99, and this version of Dunlin reads format 2; upgrade Dunlin")]
    [InlineData("PRAGMA application_id=5", "is not a Dunlin store")]
    [InlineData("UPDATE journal SET message = x'0AFF' WHERE manifest = 'TrialsFinished'", "is damaged")]
    [InlineData(
        "UPDATE journal SET message = unhex(replace(hex(message), '0803', '0809')) WHERE manifest = 'TrialsFinished'",
        "does not match its checksum"
    )]
    [InlineData("UPDATE journal SET manifest = 'Trials' WHERE manifest = 'TrialsFinished'", "is damaged")]
    [InlineData(
        "INSERT INTO snapshot (persistence_id, sequence_number, created, snapshot, manifest, serializer_id) VALUES ('study-local', 2, 0, x'0A00', 'StudySnapshot', 7301)",
        "is damaged"
    )]
    public async Task A_store_that_cannot_be_read_is_refused_and_kept(string change, string message)
    {
        await Run();
        using (var connection = new SqliteConnection($"Data Source={Store};Pooling=false"))
        {
            connection.Open();
            new SqliteCommand(change, connection).ExecuteNonQuery();
        }

        var damaged = await File.ReadAllBytesAsync(Store);
        Assert.All([await Assert.ThrowsAsync<StoreException>(Run), Assert.Throws<StoreException>(Stored)], refusal =>
        {
            Assert.StartsWith(Store, refusal.Message);
            Assert.Contains(message, refusal.Message);
        });
        Assert.Equal(damaged, await File.ReadAllBytesAsync(Store));
    }

    [Fact]
    public async Task Any_lost_page_or_cut_is_refused_or_does_no_harm()
    {
        var results = await Run();
        var whole = await File.ReadAllBytesAsync(Store);
        var zeroed = Enumerable
            .Range(0, whole.Length / PageBytes)
            .Select(page =>
                (byte[])[.. whole[..(page * PageBytes)], .. new byte[PageBytes], .. whole[((page + 1) * PageBytes)..]]
            );
        var refusals = 0;
        foreach (var damaged in zeroed.Concat([whole[..^100], whole[..(whole.Length / 2)], whole[..50], whole]))
        {
            // A refused run may still be ending a query, so the next copy must not overwrite its file.
            using var copy = new TemporaryFolder();
            await File.WriteAllBytesAsync(copy[LocalRun.StoreName], damaged);
            foreach (var read in new Func<Task<string>>[] { () => Task.FromResult(StoredIn(copy)), () => RunIn(copy) })
            {
                try
                {
                    Assert.Equal(results, await read());
                }
                catch (StoreException refusal) when (damaged != whole)
                {
                    refusals++;
                    Assert.Matches(@"study\.db is (damaged|not a Dunlin store)", refusal.Message);
                    Assert.Equal(damaged, await File.ReadAllBytesAsync(copy[LocalRun.StoreName]));
                }
            }
        }

        Assert.NotEqual(0, refusals);
    }

    [Fact]
    public void A_failure_that_is_not_damage_never_advises_to_start_over() =>
        Assert.All(
            new Exception[]
            {
                new TimeoutException("slow"),
                new SqliteException("out of memory", 7),
                new InvalidOperationException("closed"),
            },
            error =>
                Assert.Equal(
                    $"s.db could not be used ({error.Message}); run again, which goes on from what was stored",
                    SqliteStore.Explain(error, "s.db").Message
                )
        );

    private Task<string> Run() => RunIn(_folder);

    private string Stored() => StoredIn(_folder);

    private static async Task<string> RunIn(TemporaryFolder folder) =>
        Text(
            (
                await new LocalRun(Study, folder.Path).RunAsync(_ => { }, default).WaitAsync(TimeSpan.FromMinutes(1))
            ).Results
        );

    private static string StoredIn(TemporaryFolder folder)
    {
        using var stored = new StoredStudy(folder.Path);
        return Text(stored.Results(stored.ReadStudy(mayLoadPlugins: false)));
    }
}
