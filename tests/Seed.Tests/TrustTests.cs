using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dunlin.Problems;
using static Dunlin.Seed.Tests.TestSeed;

namespace Dunlin.Seed.Tests;

public class TrustTests(TestSeed seed) : IClassFixture<TestSeed>
{
    private static readonly AccessToken Token = AccessToken.Parse("right-secret\r\n", "test");

    [Theory]
    [InlineData("0.0.0.0:7080")]
    [InlineData("[::]:7080")]
    public void Another_address_than_loopback_needs_a_token_or_consent(string address)
    {
        var options = new ApiOptions { Address = address };
        Assert.Contains("DUNLIN_TOKEN", Assert.Throws<InputException>(options.Endpoint).Message);
        Assert.Equal(address, (options with { Token = Token }).Endpoint().ToString());
        Assert.Equal(address, (options with { Insecure = true }).Endpoint().ToString());
        Assert.DoesNotContain("right-secret", (options with { Token = Token }).ToString());
    }

    [Fact]
    public async Task With_a_token_only_health_answers_without_it()
    {
        await using var server = await seed.ServeAsync(AnyPort with { Token = Token });
        Assert.Equal("ok\n", await seed.Http.GetStringAsync(new Uri(server.Url, "/healthz")));
        foreach (var path in new[] { "/api/cluster", "/api/studies", "/metrics", "/openapi.json", "/nothing" })
            await JsonAsync(seed.Http.GetAsync(new Uri(server.Url, path)), HttpStatusCode.Unauthorized);

        using var wrong = new SeedClient(new([server.Url]) { Token = AccessToken.Parse("right-secre", "test") });
        var refusal = await Assert.ThrowsAsync<SeedException>(() =>
            wrong.SubmitAsync(Read("problem: {builtin: sphere}"), retriesFailures: false, default)
        );
        Assert.Equal($"{server.Url} refuses the token; set DUNLIN_TOKEN to the seed's", refusal.Message);
        var description = await JsonAsync(
            seed.Http.SendAsync(
                new(HttpMethod.Get, new Uri(server.Url, "/openapi.json")) { Headers = { Authorization = Token.Header } }
            )
        );
        Assert.Equal("""[{"token":[]}]""", description["security"]!.ToJsonString());
    }

    // What gets past the guard finds no such study.
    [Theory]
    [InlineData("Host", "rebound.example:7080", HttpStatusCode.Forbidden)]
    [InlineData("Host", "localhost.example", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://page.example", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:1", HttpStatusCode.Forbidden)]
    [InlineData("Origin", "null", HttpStatusCode.Forbidden)]
    [InlineData("Sec-Fetch-Site", "cross-site", HttpStatusCode.Forbidden)]
    [InlineData("Host", "localhost:7080", HttpStatusCode.NotFound)]
    [InlineData("Host", "[::1]:7080", HttpStatusCode.NotFound)]
    [InlineData("Origin", "http://SELF", HttpStatusCode.NotFound)]
    public Task Only_the_seeds_own_pages_may_drive_it(string header, string value, HttpStatusCode expected) =>
        JsonAsync(
            seed.Http.SendAsync(
                new(HttpMethod.Post, "/api/studies/abc/cancel")
                {
                    Headers = { { header, value.Replace("SELF", seed.Url.Authority) } },
                }
            ),
            expected
        );

    [Fact]
    public async Task A_study_cannot_read_the_seeds_disk()
    {
        using var folder = new TemporaryFolder();
        var text = $"problem: {{builtin: dispatch, demand: 300, units: '{folder.Write("units.csv", "private")}'}}";
        Assert.Contains(
            "did not come with the study",
            (string?)(await JsonAsync(seed.SubmitAsync(text), HttpStatusCode.BadRequest))["detail"]
        );
    }

    [Theory]
    [InlineData("data/units.csv", "data/units.csv")]
    [InlineData("../data/units.csv", "data/units.csv")]
    [InlineData("/data/../../units.csv", "data/units.csv")]
    [InlineData(@"C:\.. \units.csv", "C/units.csv")]
    [InlineData("..", "file")]
    public void A_copy_of_a_file_stays_in_its_folder(string name, string expected) =>
        Assert.Equal(Path.Combine(["work", .. expected.Split('/')]), new StudyFile(name, []).PathIn("work"));

    [Fact]
    public async Task A_study_past_the_limit_is_refused_though_its_length_is_not_declared()
    {
        var request = new HttpRequestMessage(HttpMethod.Post, "/api/studies")
        {
            Content = new StringContent(new('#', YamlReader.Limit + 1)),
            Headers = { TransferEncodingChunked = true },
        };
        Assert.Contains(
            "1 MB",
            (string?)(await JsonAsync(seed.Http.SendAsync(request), HttpStatusCode.RequestEntityTooLarge))["detail"]
        );
    }

    [Theory]
    [InlineData("server.pem")]
    [InlineData("server.pfx")]
    public async Task Https_is_trusted_only_through_its_authority(string name)
    {
        using var folder = new TemporaryFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (
            new CertificateRequest("CN=seed", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        folder.Write("server.pem", $"{key.ExportPkcs8PrivateKeyPem()}\n{certificate.ExportCertificatePem()}");
        await File.WriteAllBytesAsync(folder["server.pfx"], certificate.Export(X509ContentType.Pkcs12));

        await using var server = await seed.ServeAsync(
            AnyPort with
            {
                Certificates = CertificateFiles.Server(folder[name], null, null),
            }
        );
        using var trusting = new SeedClient(
            new([server.Url])
            {
                Authorities = CertificateFiles.Authorities(folder.Write("ca.pem", certificate.ExportCertificatePem())),
            }
        );
        Assert.Equal(1, Assert.Single((await trusting.NodesAsync(default)).Nodes).Slots);
        using var wary = new SeedClient(new([server.Url]) { Patience = TimeSpan.Zero });
        Assert.Contains("--ca", (await Assert.ThrowsAsync<SeedException>(() => wary.NodesAsync(default))).Message);
    }
}
