using Dunlin.Node;
using Dunlin.Studies;
using static Dunlin.Seed.Tests.TestSeed;

namespace Dunlin.Seed.Tests;

public class ClientTests(TestSeed seed) : IClassFixture<TestSeed>
{
    private const string Endless =
        "problem: {builtin: rastrigin, dimension: 30}\nalgorithm: spso\nstop: {iterations: 1000000000}";

    [Theory]
    [InlineData("../data/units.csv")]
    [InlineData(@"..\data\größe ""1""; 100%.csv")]
    public async Task The_output_files_equal_those_of_a_local_run(string name)
    {
        using var folder = new TemporaryFolder();
        var text =
            $"trials: 4\nproblem: {{builtin: dispatch, demand: 850, units: '{name}'}}\nalgorithms: [spso, hpsowm, {{use: spso, name: twin}}]\nstop: {{iterations: 20}}";
        var units = await File.ReadAllBytesAsync(Repository.PathOf("src/Problems/Power/Dispatch/sinha-3.csv"));
        var study = StudyReader.Read(new("étude.yaml", text, new Dictionary<string, byte[]> { [name] = units }));
        await new LocalRun(study, folder["here"]).RunAsync(_ => { }, default);

        using var client = new SeedClient(new([seed.Url]));
        var status = await client.FollowAsync(
            await client.SubmitAsync(study, retriesFailures: false, default),
            _ => Task.CompletedTask,
            default
        );
        Assert.Equal((study.ToDefinition().Id(), 12), (status.Id, status.Progress.Done));
        await new FolderMirror(client, study, folder["there"]).CompleteAsync(status.ToStatus(), default);
        using (var stored = new StoredStudy(folder["there"]))
            Assert.Equal(12, stored.Results(stored.ReadStudy(mayLoadPlugins: false)).Done);
        Assert.All(["result.json", "summary.csv", "trials.csv"], file =>
            Assert.Equal(File.ReadAllBytes(folder[$"here/{file}"]), File.ReadAllBytes(folder[$"there/{file}"]))
        );
    }

    [Fact]
    public async Task An_attached_client_waits_out_a_pause_and_the_loss_of_every_seed()
    {
        NodeServices? spare = null;
        var first = await seed.ServeAsync(AnyPort);
        await using var second = await ApiServer.StartAsync(AnyPort, () => Volatile.Read(ref spare));
        var told = System.Threading.Channels.Channel.CreateUnbounded<string>();
        using var client = new SeedClient(
            new([first.Url, second.Url])
            {
                Patience = TimeSpan.Zero,
                ReadinessPatience = TimeSpan.Zero,
                Tell = note => told.Writer.TryWrite(note),
            }
        );
        using var other = new SeedClient(new([seed.Url]));
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(2));

        var study = await client.SubmitAsync(Read(Endless), retriesFailures: false, hang.Token);
        var following = client.FollowAsync(study, _ => Task.CompletedTask, hang.Token);
        Assert.Equal("paused", (await other.SteerAsync(study.Id, "pause", hang.Token)).State);
        Assert.StartsWith("The study is paused", await told.Reader.ReadAsync(hang.Token));
        await first.DisposeAsync();
        Assert.StartsWith("Waiting for the cluster", await told.Reader.ReadAsync(hang.Token));
        await other.SteerAsync(study.Id, "cancel", hang.Token);
        Volatile.Write(ref spare, seed.Services);
        Assert.Equal("The cluster answers again.", await told.Reader.ReadAsync(hang.Token));
        Assert.Equal("cancelled", (await following).State);
    }

    [Fact]
    public async Task A_client_that_gives_up_tells_a_busy_seed_from_an_absent_one()
    {
        var server = await ApiServer.StartAsync(AnyPort, () => null);
        var url = server.Url;
        using var client = new SeedClient(new([url]) { Patience = TimeSpan.Zero, ReadinessPatience = TimeSpan.Zero });
        async Task<string> Complaint() =>
            (await Assert.ThrowsAsync<SeedException>(() => client.NodesAsync(default))).Message;
        await using (server)
            Assert.StartsWith($"no seed is ready ({url}: this seed is not a working member", await Complaint());
        Assert.StartsWith($"no seed answers ({url}: ", await Complaint());
    }
}
