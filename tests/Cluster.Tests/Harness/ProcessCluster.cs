using System.Diagnostics;
using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace Dunlin.Cluster.Tests;

/// <summary>Real processes with default settings, on loopback. Disposing of it ends them, and adds their logs to the test's output.</summary>
/// <param name="output">The test's output.</param>
/// <param name="isRelayed">Whether members reach each other through relays, so that they can be cut off.</param>
internal sealed class ProcessCluster(ITestOutputHelper output, bool isRelayed = false) : IAsyncDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false })
    {
        Timeout = TimeSpan.FromSeconds(10),
    };
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly List<Relay> _relays = [];
    private Postgres? _store;

    public TemporaryFolder Folder { get; } = new();

    public Postgres Store => _store ?? throw new InvalidOperationException("The cluster has no PostgreSQL.");

    /// <summary>In the order of their addresses.</summary>
    public Member[] Members { get; private set; } = [];

    public string Urls => string.Join(',', Seeds.Select(seed => seed.Url));

    private IEnumerable<Member> Seeds => Members.Where(member => member.IsSeed);

    private IEnumerable<Member> InReach =>
        Seeds.Where(seed => seed is { IsRunning: true, IsFrozen: false, IsCutOff: false });

    /// <summary>Starts PostgreSQL and then the members, the seeds first.</summary>
    public async Task<Member[]> Form(int seeds, int nodes, bool allowsPrograms = true)
    {
        await CreateStore();
        for (var index = 0; index < seeds + nodes; index++)
            Add(isSeed: index < seeds);
        foreach (var member in Members)
            Enlist(member, allowsPrograms);
        await StartAll();
        return Members;
    }

    public async Task CreateStore() => _store = await Postgres.Create();

    /// <summary>A member that is not started, and knows of no other.</summary>
    public Member Add(bool isSeed)
    {
        var member = new Member(Folder.Path, isSeed, isRelayed);
        Members = [.. Members, member];
        if (isRelayed)
            _relays.Add(new(member.AdvertisedPort, member.Port, source => Link(source, member)));
        return member;
    }

    /// <summary>Tells a member where the seeds and the store are.</summary>
    public Member Enlist(Member member, bool allowsPrograms = true)
    {
        member.Options.AddRange(["--join", string.Join(',', Seeds.Select(seed => seed.Address)), "--store", Store.Url]);
        if (allowsPrograms)
            member.Options.Add("--allow-programs");
        return member;
    }

    /// <summary>Starts the members that are not running, and waits until all are up. From nothing, the first becomes the oldest.</summary>
    public async Task StartAll()
    {
        if (!Members.Any(member => member.IsRunning))
        {
            Members[0].Start();
            await Until("the first seed works", () => Members[0].IsHealthy || !Members[0].IsRunning);
            Assert.True(Members[0].IsRunning, Members[0].Log);
        }

        foreach (var member in Members.Where(member => !member.IsRunning))
            member.Start();
        await UntilMembersAre(Members);
    }

    /// <summary>Waits until these, and no others, are up in one cluster, as each seed among them sees it.</summary>
    public Task UntilMembersAre(params Member[] members) =>
        Until($"the members are {string.Join(", ", members.Select(member => member.Name))}", async () =>
        {
            Assert.All(members, member => Assert.True(member.IsRunning, $"{member.Name} has ended"));
            foreach (var seed in members.Where(member => member.IsSeed))
            {
                if (
                    (await Get(seed, "api/cluster"))?["nodes"]?.AsArray() is not { } nodes
                    || nodes.Count != members.Length
                    || !members.All(member => member.IsHealthy && (string?)Find(nodes, member)?["status"] == "up")
                )
                {
                    return false;
                }
            }

            return true;
        });

    /// <summary>How many swarms the cluster believes that a member runs.</summary>
    public async Task<int> SwarmsOn(Member member) =>
        (int?)Find((await Get("api/cluster"))?["nodes"]?.AsArray() ?? [], member)?["swarms"] ?? 0;

    /// <summary>The answer of the first seed that gives one, of those that are neither frozen nor cut off.</summary>
    public async Task<JsonNode?> Get(string route)
    {
        foreach (var seed in InReach)
        {
            if (await Get(seed, route) is { } answer)
                return answer;
        }

        return null;
    }

    public async Task<JsonNode?> Get(Member seed, string route) =>
        await GetText(seed, route) is { } text ? JsonNode.Parse(text) : null;

    /// <summary>Whether a seed's metrics show any evaluation by the present members.</summary>
    public async Task<bool> HasEvaluated(Member seed) =>
        (await GetText(seed, "metrics") ?? "")
            .Split('\n')
            .Any(line =>
                line.StartsWith("dunlin_evaluations", StringComparison.Ordinal)
                && line.Split('}')[^1].Trim().Split(' ')[0] != "0"
            );

    public async Task<string?> GetText(Member seed, string route)
    {
        try
        {
            return await _http.GetStringAsync($"{seed.Url}/{route}");
        }
        catch (Exception away) when (away is HttpRequestException or TaskCanceledException)
        {
            return null;
        }
    }

    /// <summary>Submits a study with one file, whose path may be relative to the folder, and gives its id.</summary>
    public async Task<string> Submit(string text, string file) =>
        (string)
            (
                await Post("api/studies", () =>
                    new MultipartFormDataContent
                    {
                        { new StringContent(text), "study" },
                        { new ByteArrayContent(File.ReadAllBytes(Folder[file])), "file", file },
                    }
                )
            )["id"]!;

    /// <summary>Posts until a seed accepts it.</summary>
    public Task<JsonNode> Post(string route, Func<HttpContent>? body = null) =>
        Wait.For($"a seed accepts {route}", async () =>
        {
            if (InReach.FirstOrDefault(seed => seed.IsHealthy) is not { } seed)
                return null;
            try
            {
                using var content = body?.Invoke();
                using var reply = await _http.PostAsync($"{seed.Url}/{route}", content);
                var text = await reply.Content.ReadAsStringAsync();
                Assert.True(reply.IsSuccessStatusCode || (int)reply.StatusCode == 503, text);
                return reply.IsSuccessStatusCode ? JsonNode.Parse(text) : null;
            }
            catch (Exception away) when (away is HttpRequestException or TaskCanceledException)
            {
                return null;
            }
        });

    public Task Until(string what, Func<bool> holds) => Until(what, () => Task.FromResult(holds()));

    public async Task Until(string what, Func<Task<bool>> holds)
    {
        await Wait.Until(what, holds);
        Note(what);
    }

    public void Note(string what) =>
        output.WriteLine($"{DateTime.UtcNow:HH:mm:ss} {_clock.Elapsed.TotalSeconds, 6:F1} s  {what}");

    public async ValueTask DisposeAsync()
    {
        foreach (var member in Members.Where(member => member.IsRunning))
            member.Kill();
        foreach (var relay in _relays)
            await relay.DisposeAsync();
        foreach (var member in Members)
        {
            output.WriteLine($"--- {member.Name}\n{member.Log}");
            member.Dispose();
        }

        if (_store is not null)
            await _store.DisposeAsync();
        _http.Dispose();
        Folder.Dispose();
    }

    private static JsonNode? Find(JsonArray nodes, Member member) =>
        nodes.FirstOrDefault(node => ((string)node!["address"]!).EndsWith(member.Address, StringComparison.Ordinal));

    private Func<bool> Link(int source, Member callee)
    {
        var caller = Members.FirstOrDefault(member =>
            member.IsRunning && Relay.IsDialledBy(member.Process.Id, source, callee.AdvertisedPort)
        );

        // A caller that was not found is cut from everyone, so that a partition never leaks.
        return () => caller is null ? Members.Any(member => member.IsCutOff) : caller.IsCutOff != callee.IsCutOff;
    }
}
