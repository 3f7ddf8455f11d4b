using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Hosting;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>What a member shows to others, and the one authority whose certificates it accepts from them.</summary>
internal sealed class ClusterCertificates
{
    public const string AuthorityFile = "ca.pem";
    public const string CertificateFile = "node.pem";
    public const string KeyFile = "node.key";

    private const string Cure = "make a new folder with 'dunlin certificates DIR'";

    private ClusterCertificates(X509Certificate2 authority, X509Certificate2 certificate) =>
        (Authority, Certificate) = (authority, certificate);

    public X509Certificate2 Authority { get; }

    /// <summary>The member's own certificate, with its key. It also serves HTTPS on the hosts that it names.</summary>
    public X509Certificate2 Certificate { get; }

    public static ClusterCertificates Load(string folder)
    {
        var authority = Read(AuthorityFile, "a certificate", text => X509Certificate2.CreateFromPem(text));
        var certificate = Read(CertificateFile, "a certificate", text => X509Certificate2.CreateFromPem(text));
        using var keyed = Read(KeyFile, $"the key of {CertificateFile}", text =>
            X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), text)
        );
        CheckDates(Path.Combine(folder, AuthorityFile), authority);
        CheckDates(Path.Combine(folder, CertificateFile), certificate);

        // Windows cannot use a key for TLS that came straight from PEM.
        var loaded = new ClusterCertificates(
            authority,
            X509CertificateLoader.LoadPkcs12(keyed.Export(X509ContentType.Pkcs12), null)
        );
        return loaded.Trusts(certificate)
            ? loaded
            : throw new InputException(
                Path.Combine(folder, CertificateFile),
                0,
                $"it was not issued by the {AuthorityFile} beside it; copy all three files from one folder, or {Cure}"
            );

        X509Certificate2 Read(string name, string what, Func<string, X509Certificate2> parse) =>
            ReadPem(Path.Combine(folder, name), what, Cure, parse);
    }

    public static X509Certificate2 ReadPem(string path, string what, string cure, Func<string, X509Certificate2> parse)
    {
        try
        {
            return parse(File.ReadAllText(path));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(path, 0, $"there is no such file; {cure}");
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(
                path,
                0,
                $"the user {Environment.UserName} may not read it; make that user its owner"
            );
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(path, 0, $"it does not hold {what} in PEM form; {cure}");
        }
    }

    public static void CheckDates(string path, X509Certificate2 certificate)
    {
        if (certificate.NotAfter.ToUniversalTime() is var end && end < DateTime.UtcNow)
            throw new InputException(path, 0, $"it expired on {end:yyyy-MM-dd}; {Cure}");
        if (certificate.NotBefore.ToUniversalTime() is var start && start > DateTime.UtcNow)
            throw new InputException(path, 0, $"it is not valid before {start:u}; set this machine's clock");
    }

    /// <summary>Whether our own authority issued it. The machine's list of authorities counts for nothing.</summary>
    public bool Trusts(X509Certificate2? certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return certificate is not null && chain.Build(certificate);
    }

    /// <summary>Turns on mutual TLS. Host names are not checked, since members come and go at any address.</summary>
    public void Secure(RemoteOptions remote)
    {
        remote.EnableSsl = true;
        remote.Ssl = new SslOptions
        {
            X509Certificate = Certificate,
            RequireMutualAuthentication = true,
            SuppressValidation = false,
            CustomValidator = (certificate, _, _, _, _) => Trusts(certificate),
        };
    }
}
