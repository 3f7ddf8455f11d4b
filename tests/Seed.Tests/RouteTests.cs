using System.Diagnostics.Metrics;
using System.Net;
using System.Text;
using Akka.Actor;
using Dunlin.Messages;
using Dunlin.Node;
using static Dunlin.Seed.Tests.TestSeed;

namespace Dunlin.Seed.Tests;

public class RouteTests(TestSeed seed) : IClassFixture<TestSeed>
{
    [Fact]
    public async Task A_posted_study_runs_is_listed_and_can_be_deleted()
    {
        const string text =
            "name: <b>é\ntrials: 3\nproblem: {builtin: sphere, dimension: 2}\nalgorithm: spso\nstop: {iterations: 5}\n";
        var id = (string)(await JsonAsync(seed.SubmitAsync(text)))["id"]!;
        var fromWindows = new ByteArrayContent([
            .. Encoding.Unicode.Preamble,
            .. Encoding.Unicode.GetBytes(text.Replace("\n", "\r\n")),
        ]);
        Assert.Equal(id, (string?)(await JsonAsync(seed.Http.PostAsync("/api/studies", fromWindows)))["id"]);

        using var client = new SeedClient(new([seed.Url]));
        var listed = Assert.Single((await client.StudiesAsync(default)).Studies, study => study.Id == id);
        await client.FollowAsync(listed, _ => Task.CompletedTask, default);
        var document = await JsonAsync(seed.Http.GetAsync($"/api/studies/{id}"));
        Assert.Equal(
            (id, "<b>é", "finished"),
            ((string?)document["id"], (string?)document["study"], (string?)document["state"])
        );
        Assert.Equal(3, document["results"]![0]!["trials"]!.AsArray().Count);

        Assert.Equal(4, (await seed.Http.GetStringAsync($"/api/studies/{id}/files/trials.csv")).Count('\n'));
        using var archive = new System.IO.Compression.ZipArchive(
            await seed.Http.GetStreamAsync($"/api/studies/{id}/files/results.zip")
        );
        Assert.NotNull(archive.GetEntry("summary.csv"));
        Assert.Contains("<svg", await seed.Http.GetStringAsync($"/api/studies/{id}/files/report.html"));
        await JsonAsync(seed.Http.GetAsync($"/api/studies/{id}/files/absent.csv"), HttpStatusCode.NotFound);
        Assert.Contains(
            "3 finished trials",
            (string?)(await JsonAsync(seed.Http.GetAsync($"/api/studies/{id}/live")))["note"]
        );
        await JsonAsync(seed.Http.GetAsync($"/api/studies/{id}/live?problem=1"), HttpStatusCode.NotFound);

        await client.DeleteAsync(id, default);
        await JsonAsync(seed.Http.GetAsync($"/api/studies/{id}"), HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_damaged_study_is_named_and_can_be_deleted()
    {
        var study = Read("{name: damaged, problem: {builtin: sphere}, stop: {iterations: 1}}");
        var id = study.ToDefinition().Id();
        seed.Sql(
            $"INSERT INTO journal (created, deleted, persistence_id, sequence_number, message, manifest, identifier) VALUES (0, 0, 'study-{id}', 1, x'0AFF', 'TrialsFinished', 7301)"
        );
        await seed.Services.Registry.Ask<StudyList>(
            new ListStudy
            {
                Status = new() { Study = id, State = StudyState.Running },
            }
        );
        var detail = (string?)(await JsonAsync(seed.SubmitAsync(study.Source.Text), HttpStatusCode.Conflict))["detail"];
        Assert.StartsWith(
            $"the store's records of 'study-{id}' are damaged (a TrialsFinished record does not match its checksum)",
            detail
        );

        using var client = new SeedClient(new([seed.Url]));
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while ((await client.StudiesAsync(hang.Token)).Studies.Single(listed => listed.Id == id).Error != detail)
            await Task.Delay(20, hang.Token);
        await client.DeleteAsync(id, hang.Token);
        Assert.Equal(
            "finished",
            (
                await client.FollowAsync(
                    await client.SubmitAsync(study, retriesFailures: false, hang.Token),
                    _ => Task.CompletedTask,
                    hang.Token
                )
            ).State
        );
    }

    [Fact]
    public async Task A_seed_that_has_read_an_earlier_edition_reports_the_latest()
    {
        static string Text(int worst) =>
            $"{{name: edited, problem: {{builtin: zdt1, reference: [{worst}, {worst}]}}, stop: {{iterations: 1}}}}";
        var id = (string)(await JsonAsync(seed.SubmitAsync(Text(7))))["id"]!;
        Assert.Equal(id, (string?)(await JsonAsync(seed.SubmitAsync(Text(9))))["id"]);

        // As if the edit had gone to another seed.
        seed.Services.Library.Add(id, Read(Text(7)));
        Assert.Equal(
            "[9,9]",
            (await JsonAsync(seed.Http.GetAsync($"/api/studies/{id}")))["results"]![0]!["reference"]!.ToJsonString()
        );
    }

    [Fact]
    public async Task Only_a_few_large_uploads_run_at_once()
    {
        const string Small = "{name: small, problem: {builtin: sphere}, stop: {iterations: 1}}";
        await using var server = await seed.ServeAsync(AnyPort);
        Task<HttpResponseMessage> Post(HttpContent content) =>
            seed.Http.PostAsync(new Uri(server.Url, StudyRoutes.Path), content);

        // These have no length, and do not end until their pipes do. The one too many is told so before it sends anything.
        var pipes = Enumerable
            .Range(0, StudyRoutes.MostLargeUploads + 1)
            .Select(_ => new System.IO.Pipelines.Pipe())
            .ToList();
        using var http = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = TimeSpan.FromMinutes(1) }
        )
        {
            DefaultRequestHeaders = { ExpectContinue = true },
        };
        var uploads = pipes
            .Select(pipe =>
                http.PostAsync(new Uri(server.Url, StudyRoutes.Path), new StreamContent(pipe.Reader.AsStream()))
            )
            .ToList();
        foreach (var pipe in pipes)
            await pipe.Writer.WriteAsync(Encoding.UTF8.GetBytes($"{Small} #{new string('-', 60_000)}"));
        var refused = await Task.WhenAny(uploads);
        Assert.Contains(
            "other large uploads",
            (string?)(await JsonAsync(refused, HttpStatusCode.ServiceUnavailable))["detail"]
        );
        await JsonAsync(Post(new StringContent(Small)));

        pipes.ForEach(pipe => pipe.Writer.Complete());
        await Task.WhenAll(uploads.Where(upload => upload != refused).Select(upload => JsonAsync(upload)));
    }

    [Fact]
    public async Task A_mistake_comes_back_with_its_place()
    {
        var problem = await JsonAsync(
            seed.SubmitAsync("problem: {builtin: sphere}\ntrails: 3\n"),
            HttpStatusCode.BadRequest
        );
        Assert.Equal(("study.yaml", 2), ((string?)problem["file"], (int?)problem["line"]));
        Assert.Contains("'trials'", (string?)problem["detail"]);
    }

    [Theory]
    [InlineData("GET", "/api/studies/abc123")]
    [InlineData("GET", "/api/studies/abc123/trials")]
    [InlineData("GET", "/api/studies/a%20b$/status")]
    [InlineData("POST", "/api/studies/abc123/pause")]
    [InlineData("GET", "/api/studies/abc123/live")]
    [InlineData("GET", "/api/studies/abc123/files/trials.csv")]
    [InlineData("GET", "/api/studies/abc123/kept/1")]
    [InlineData("GET", "/nothing")]
    public Task What_does_not_exist_is_not_found(string method, string path) =>
        JsonAsync(seed.Http.SendAsync(new(new(method), path)), HttpStatusCode.NotFound);

    [Theory]
    [InlineData("multipart/form-data", "text")]
    [InlineData(
        "multipart/form-data; boundary=b",
        "--b\r\nContent-Disposition: form-data; name=study\r\n\r\ncut short"
    )]
    [InlineData(
        "multipart/form-data; boundary=b",
        "--b\r\nContent-Disposition: form-data; name=other\r\n\r\nx\r\n--b--\r\n"
    )]
    public async Task A_damaged_form_is_the_senders_mistake(string type, string body)
    {
        var content = new StringContent(body, System.Net.Http.Headers.MediaTypeHeaderValue.Parse(type));
        Assert.Contains(
            "send one part 'study'",
            (string?)
                (await JsonAsync(seed.Http.PostAsync("/api/studies", content), HttpStatusCode.BadRequest))["detail"]
        );
    }

    [Fact]
    public async Task A_seed_that_is_not_a_member_says_to_try_again()
    {
        await using var server = await ApiServer.StartAsync(AnyPort, () => null);
        foreach (var path in new[] { "/healthz", "/api/cluster", "/api/studies" })
        {
            using var response = await seed.Http.GetAsync(new Uri(server.Url, path));
            Assert.Equal(
                (HttpStatusCode.ServiceUnavailable, TimeSpan.FromSeconds(2)),
                (response.StatusCode, response.Headers.RetryAfter?.Delta)
            );
        }
    }

    [Fact]
    public async Task The_api_describes_itself_and_exports_the_members_meter()
    {
        var paths = (await JsonAsync(seed.Http.GetAsync("/openapi.json")))["paths"]!.AsObject();
        Assert.Equal(
            [
                "/api/cluster",
                "/api/studies",
                .. new[]
                {
                    "",
                    "/cancel",
                    "/evaluations",
                    "/export/{format}",
                    "/files/{name}",
                    "/kept",
                    "/kept/{archive}",
                    "/live",
                    "/pause",
                    "/plan",
                    "/resume",
                    "/status",
                    "/store",
                    "/tally",
                    "/trials",
                }.Select(end => $"/api/studies/{{id}}{end}"),
                "/healthz",
            ],
            paths.Select(path => path.Key).Order(StringComparer.Ordinal)
        );
        Assert.NotNull(paths["/api/studies"]!["post"]!["requestBody"]!["content"]!["multipart/form-data"]);

        using var meter = new Meter(NodeMetrics.MeterName);
        meter.CreateCounter<long>("dunlin_probes").Add(7);
        Assert.Matches(@"(?m)^dunlin_probes_total\S* 7\b", await seed.Http.GetStringAsync("/metrics"));
    }

    [Fact]
    public async Task A_port_in_use_is_one_line()
    {
        var error = await Assert.ThrowsAsync<IOException>(() =>
            seed.ServeAsync(new() { Address = seed.Url.Authority })
        );
        Assert.Matches($"^cannot serve HTTP on {seed.Url.Authority}: .*; give another --http$", error.Message);
    }
}
