using Dunlin.Node;
using Dunlin.Problems;

namespace Dunlin.Cli.Tests;

public sealed class CertificatesTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_verb_keeps_keys_private_overwrites_nothing_and_issues_again()
    {
        (await Certificates("tls/", "--host", "seed.example.org", "--host", "192.0.2.1")).Succeeded();
        Assert.Equal(
            ["ca.pem", "node.key", "node.pem"],
            Directory.GetFiles(_folder["tls"]).Select(Path.GetFileName).Order()
        );
        foreach (var secret in new[] { "tls/node.key", "tls-authority.pem" })
            Assert.True(
                OperatingSystem.IsWindows()
                    || File.GetUnixFileMode(_folder[secret]) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
            );
        var first = ClusterCertificates.Load(_folder["tls"]);
        Assert.All(["seed.example.org", "192.0.2.1", "localhost", "127.0.0.1"], host =>
            Assert.True(first.Certificate.MatchesHostname(host))
        );

        Assert.Equal(2, (await Certificates("tls")).ExitCode);
        Assert.Equal(first.Certificate, ClusterCertificates.Load(_folder["tls"]).Certificate);
        Assert.Equal(2, (await Certificates("next", "--authority", "misspelt.pem")).ExitCode);
        Assert.Equal(2, (await Certificates("next", "--host", "https://seed:7080")).ExitCode);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Path, "next*"));

        (await Certificates("next", "--authority", "tls-authority.pem")).Succeeded();
        Assert.True(first.Trusts(ClusterCertificates.Load(_folder["next"]).Certificate));
        Assert.False(first.Trusts(ClusterCertificates.Load(Issue("foreign", years: 0)).Certificate));
        Assert.False(first.Trusts(null));
    }

    [Theory]
    [InlineData("ca.pem", "not issued by the ca.pem")]
    [InlineData("node.key", "does not hold the key of node.pem")]
    public void A_file_from_another_folder_is_refused(string name, string reason)
    {
        File.Copy(
            Path.Combine(Issue("other", years: 0), name),
            Path.Combine(Issue("tls", years: 0), name),
            overwrite: true
        );
        Assert.Contains(reason, Refusal(_folder["tls"]));
    }

    [Fact]
    public void A_missing_expired_or_early_certificate_is_refused()
    {
        Assert.Contains("dunlin certificates", Refusal(_folder["none"]));
        Assert.Contains("node.pem: it expired on", Refusal(Issue("old", years: -3)));
        Assert.Contains("clock", Refusal(Issue("early", years: 1)));
    }

    private static string Refusal(string folder) =>
        Assert.Throws<InputException>(() => ClusterCertificates.Load(folder)).Message;

    private Task<Ending> Certificates(params string[] arguments) =>
        DunlinProcess.Run(_folder.Path, ["certificates", .. arguments]);

    private string Issue(string name, int years)
    {
        var then = DateTimeOffset.UtcNow.AddYears(years);
        using var authority = CertificateAuthority.Create(then);
        authority.Issue(_folder[name], [], then);
        return _folder[name];
    }
}
