using System.Net;
using System.Text.Json.Nodes;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Seed.Tests;

/// <summary>Real actors on SQLite, behind as many real servers on loopback as a test wants.</summary>
public sealed class TestSeed : IAsyncLifetime, IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private SqliteStore _store = null!;
    private LocalNode _node = null!;
    private ApiServer _server = null!;

    internal static ApiOptions AnyPort { get; } = new() { Address = "127.0.0.1:0" };

    internal HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    internal NodeServices Services => _node.Services;

    internal Uri Url => _server.Url;

    public async Task InitializeAsync()
    {
        _store = new(_folder["study.db"], false);
        _node = await LocalNode.StartAsync(new() { Slots = 1 }, _store);
        _server = await ServeAsync(AnyPort);
        Http.BaseAddress = Url;
    }

    public async Task DisposeAsync()
    {
        await _server.DisposeAsync();
        await _node.DisposeAsync();
    }

    public void Dispose()
    {
        Http.Dispose();
        _store.Dispose();
        _folder.Dispose();
    }

    internal static Study Read(string text) =>
        StudyReader.Read(new("study.yaml", text, new Dictionary<string, byte[]>()));

    internal static async Task<JsonNode> JsonAsync(
        Task<HttpResponseMessage> sent,
        HttpStatusCode expected = HttpStatusCode.OK
    )
    {
        using var response = await sent;
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == expected, $"{response.StatusCode}: {text}");
        Assert.Equal(
            expected == HttpStatusCode.OK ? "application/json" : "application/problem+json",
            response.Content.Headers.ContentType?.MediaType
        );
        return JsonNode.Parse(text)!;
    }

    internal void Sql(string sql)
    {
        using var connection = new Microsoft.Data.Sqlite.SqliteConnection(
            $"Data Source={_folder["study.db"]};Pooling=false"
        );
        connection.Open();
        new Microsoft.Data.Sqlite.SqliteCommand(sql, connection).ExecuteNonQuery();
    }

    internal Task<ApiServer> ServeAsync(ApiOptions options) => ApiServer.StartAsync(options, () => Services);

    internal Task<HttpResponseMessage> SubmitAsync(string text) =>
        Http.PostAsync("/api/studies", new StringContent(text));
}
