using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dunlin.Dashboard.Tests;

public sealed partial class DashboardTests : IDisposable
{
    private const string Hostile = "<b id=injected>bold</b>";

    // One trial that never ends, of a program that fails now and then.
    private const string Study = $$"""
        name: {{Hostile}}
        algorithm: {use: spso, name: {{Hostile}}}
        problem:
          command: [sh, model.sh]
          variables: {x: [-1, 1]}
        stop: {evaluations: 100000000}
        """;

    private const string Model = """
        sleep 0.05
        draw=$(cksum | cut -d " " -f 1)
        if [ $((draw % 3)) = 0 ]; then echo '<b id=injected>no mesh</b>' >&2; exit 3; fi
        echo $((1000 + draw % 1000))
        """;

    private readonly TemporaryFolder _folder = new();

    [SkippableFact]
    public async Task A_study_is_submitted_watched_paused_and_downloaded_across_a_restart()
    {
        await using var user = await Visitor.StartAsync();
        var (listen, http) = FreeAddresses();
        DunlinProcess Seed() =>
            DunlinProcess.Start(
                _folder.Path,
                new Dictionary<string, string> { ["DUNLIN_TOKEN"] = "secret" },
                "seed",
                "--listen",
                listen,
                "--join",
                listen,
                "--http",
                http,
                "--slots",
                "1",
                "--allow-programs"
            );
        using var first = Seed();
        var reply = (await user.Page.GotoAsync(await UrlOf(first)))!;
        Assert.StartsWith(
            "default-src 'none'; script-src 'self'; style-src 'self';",
            reply.Headers["content-security-policy"]
        );

        await user["#token"].FillAsync("wrong");
        await user.Presses("Open the dashboard");
        await user.Sees("#refused", "refused that token");
        await user.Looks("token");
        await user["#token"].FillAsync("secret");
        await user.Presses("Open the dashboard");
        await user.Sees("#no-studies", "No studies yet");
        await user.Sees("#nodes", "0 of 1 slot busy");
        await user.Looks("empty");

        await user.Presses("New study");
        await user["#text"].FillAsync("problem: {builtin: sphere}\ntrails: 3\n");
        await user.Presses("Submit");
        await user.Sees("#mistake", "Line 2: ");
        await user.Sees("#lines mark", "2");
        await user["#attach"]
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = "model.sh",
                    MimeType = "text/plain",
                    Buffer = Encoding.UTF8.GetBytes(Model),
                }
            );
        await user.Looks("mistake");
        await user["#text"].FillAsync(Study);
        await user.Presses("Submit");
        await user.Sees("#name", Hostile);
        await user.Sees("#plot", Hostile);
        await Expect(user["#failures"]).ToContainTextAsync("<b id=injected>no mesh</b>");
        await Expect(user["#injected"]).ToHaveCountAsync(0);
        await user.Looks("running");

        await user.Presses("Pause");
        await user.Sees("#studies", "paused");
        await Expect(user["#toggle"]).ToBeFocusedAsync();
        Assert.Contains("\"paused\"", await user.Downloads("result.json"));

        await user.Presses("New study");
        await user["#text"]
            .FillAsync(
                "name: quick\ntrials: 9\nalgorithms: [spso, hpsowm]\nproblem: {builtin: ackley, dimension: 5}\nstop: {iterations: 60}\n"
            );
        await user.Presses("Remove");
        await user["#text"].FocusAsync();
        first.Kill();
        await user.Sees("#trouble", "Reconnecting");
        using var second = Seed();
        await Expect(user["#trouble"]).ToBeHiddenAsync();
        await Expect(user["#text"]).ToBeFocusedAsync();
        await user.Presses("Submit");
        await user.Sees("#done", "18 of 18");
        await user.Sees("#plot-note", "18 finished trials");
        Assert.Equal(1 + 18, (await user.Downloads("trials.csv")).Count('\n'));
        await user.Looks("finished");

        Assert.DoesNotContain("secret", user.Page.Url);
        Assert.All(user.Errors, error => Assert.Matches(ExpectedRefusal(), error));
    }

    [SkippableFact]
    public async Task A_local_run_outlasts_a_pause_and_ends_when_cancelled()
    {
        await using var user = await Visitor.StartAsync();
        _folder.Write("model.sh", Model);
        using var run = DunlinProcess.Start(
            _folder.Path,
            "run",
            _folder.Write("study.yaml", Study),
            "--dashboard",
            "--slots",
            "1"
        );
        var url = await UrlOf(run);
        await user.Page.GotoAsync(url);
        await user.Sees("#nodes", "1 of 1 slot busy");
        await Expect(user["#new"]).ToBeHiddenAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await http.PostAsync($"{url}api/studies", new StringContent(Study))).StatusCode
        );

        await user.Presses("Pause");
        await user.Sees("#nodes", "0 of 1 slot busy");
        await user.Presses("Resume");
        await user.Sees("#state", "running");
        user.Page.Dialog += (_, question) => _ = question.AcceptAsync();
        await user.Presses("Cancel study");
        Assert.Contains("Cancelled with 0 of 1 trials done", (await run.Ended()).Errors);
        await user.Sees("#trouble", "The run has ended");
        Assert.All(user.Errors, error => Assert.Matches(ExpectedRefusal(), error));
    }

    public void Dispose() => _folder.Dispose();

    private static async Task<string> UrlOf(DunlinProcess server)
    {
        await Processes.Until(() => server.HasExited || Announcement().IsMatch(server.Printed), "no URL was printed");
        Assert.False(server.HasExited, server.Printed);
        return Announcement().Match(server.Printed).Groups[1].Value;
    }

    private static (string, string) FreeAddresses()
    {
        using TcpListener one = new(IPAddress.Loopback, 0),
            other = new(IPAddress.Loopback, 0);
        one.Start();
        other.Start();
        return ($"{one.LocalEndpoint}", $"{other.LocalEndpoint}");
    }

    [GeneratedRegex(@"dashboard.* at (http://127\.0\.0\.1:\d+/)")]
    private static partial Regex Announcement();

    [GeneratedRegex(
        @"^Failed to load resource: (the server responded with a status of (400|401|503) |net::ERR_(CONNECTION_|EMPTY_RESPONSE|INCOMPLETE_CHUNKED|SOCKET_NOT))"
    )]
    private static partial Regex ExpectedRefusal();
}
