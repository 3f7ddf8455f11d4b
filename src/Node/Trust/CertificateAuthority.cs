using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>Issues members' certificates. Its key is in a file of its own, which no member needs.</summary>
internal sealed class CertificateAuthority : IDisposable
{
    private const int AuthorityYears = 10;
    private const int MemberYears = 2;

    private static readonly string[] Loopback = ["localhost", "127.0.0.1", "::1"];
    private static readonly string[] MemberFiles =
    [
        ClusterCertificates.AuthorityFile,
        ClusterCertificates.CertificateFile,
        ClusterCertificates.KeyFile,
    ];

    private readonly X509Certificate2 _certificate;

    private CertificateAuthority(X509Certificate2 certificate) => _certificate = certificate;

    public static CertificateAuthority Create(DateTimeOffset now)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request(
            $"Dunlin authority {RandomNumberGenerator.GetHexString(8)}",
            key,
            X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign
        );
        request.CertificateExtensions.Add(
            X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0)
        );

        // A day early, for machines whose clocks are behind.
        return new(request.CreateSelfSigned(now.AddDays(-1), now.AddYears(AuthorityYears)));
    }

    public static CertificateAuthority Load(string path)
    {
        const string Cure = "name the file that the first 'dunlin certificates' wrote beside its folder";
        var certificate = ClusterCertificates.ReadPem(path, "an authority's certificate and key", Cure, text =>
            X509Certificate2.CreateFromPem(text, text)
        );
        ClusterCertificates.CheckDates(path, certificate);
        return
            certificate
                .Extensions.OfType<X509BasicConstraintsExtension>()
                .Any(constraints => constraints.CertificateAuthority)
            && certificate.Extensions.OfType<X509SubjectKeyIdentifierExtension>().Any()
            && certificate.GetECDsaPublicKey() is not null
            ? new(certificate)
            : throw new InputException(path, 0, $"it is not a Dunlin authority; {Cure}");
    }

    /// <summary>Refuses what <see cref="Issue"/> would refuse, before anything is written.</summary>
    public static void CheckRequest(string folder, IEnumerable<string> hosts)
    {
        if (
            hosts.FirstOrDefault(host =>
                Uri.CheckHostName(host.StartsWith("*.", StringComparison.Ordinal) ? host[2..] : host)
                == UriHostNameType.Unknown
            ) is
            { } wrong
        )
            throw new InputException(
                "--host",
                0,
                $"{UserText.Quote(wrong)} is no host name or IP address; give one such as seed.example.org, with no scheme or port"
            );
        if (MemberFiles.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } taken)
            throw new InputException(
                taken,
                0,
                "it already exists, and was left as it is; name a new folder, with --authority to stay in the same cluster"
            );
    }

    public void Save(string path)
    {
        using var key = _certificate.GetECDsaPrivateKey()!;
        WriteNew(path, $"{_certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}", secret: true);
    }

    /// <summary>Writes the folder that <see cref="ClusterCertificates.Load"/> reads, and returns when its certificate expires.</summary>
    public DateTimeOffset Issue(string folder, IReadOnlyList<string> hosts, DateTimeOffset now)
    {
        CheckRequest(folder, hosts);
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.Concat(Loopback).Distinct(StringComparer.OrdinalIgnoreCase))
        {
            if (IPAddress.TryParse(host, out var address))
                names.AddIpAddress(address);
            else
                names.AddDnsName(host);
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request("Dunlin member", key, X509KeyUsageFlags.DigitalSignature);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                _certificate,
                includeKeyIdentifier: true,
                includeIssuerAndSerial: false
            )
        );

        // Server and client authentication: a member both answers and dials.
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension(
                [new Oid("1.3.6.1.5.5.7.3.1"), new Oid("1.3.6.1.5.5.7.3.2")],
                critical: false
            )
        );
        var start = new[] { now.AddDays(-1), _certificate.NotBefore }.Max();
        var end = new[] { now.AddYears(MemberYears), _certificate.NotAfter }.Min();
        using var issued = request.Create(_certificate, start, end, RandomNumberGenerator.GetBytes(16));
        WriteNew(Path.Combine(folder, ClusterCertificates.KeyFile), key.ExportPkcs8PrivateKeyPem(), secret: true);
        WriteNew(
            Path.Combine(folder, ClusterCertificates.CertificateFile),
            issued.ExportCertificatePem(),
            secret: false
        );
        WriteNew(
            Path.Combine(folder, ClusterCertificates.AuthorityFile),
            _certificate.ExportCertificatePem(),
            secret: false
        );
        return end;
    }

    public void Dispose() => _certificate.Dispose();

    private static CertificateRequest Request(string name, ECDsa key, X509KeyUsageFlags usage)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static void WriteNew(string path, string pem, bool secret)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (secret && !OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var writer = new StreamWriter(path, options);
        writer.Write($"{pem}\n");
    }
}
