using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dunlin.Problems;

namespace Dunlin.Seed;

/// <summary>Reads the certificates of HTTPS.</summary>
internal static class CertificateFiles
{
    /// <summary>A server's certificate with its key, and then the rest of its chain, from PEM or PFX.</summary>
    public static X509Certificate2Collection Server(string path, string? keyPath, string? password) =>
        Read(
            path,
            "give a PEM or PFX file that holds the certificate and its key, or name the key with --http-key",
            isPem =>
            {
                if (!isPem)
                {
                    var all = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
                    return all.Any(one => one.HasPrivateKey)
                        ? [.. all.OrderByDescending(one => one.HasPrivateKey)]
                        : throw new CryptographicException("it has no private key");
                }

                using var own = password is null
                    ? X509Certificate2.CreateFromPemFile(path, keyPath)
                    : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);

                // Windows cannot serve with a key that came straight from PEM.
                return
                [
                    X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null),
                    .. Pem(path).Skip(1),
                ];
            }
        );

    /// <summary>The authorities that a client trusts in place of the system's.</summary>
    public static X509Certificate2Collection Authorities(string path) =>
        Read(path, "give the authority's certificate in PEM or DER", isPem =>
            isPem ? Pem(path) : [X509CertificateLoader.LoadCertificateFromFile(path)]
        );

    private static X509Certificate2Collection Pem(string path)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPem(UserText.Decode(File.ReadAllBytes(path)));
        return certificates.Count > 0 ? certificates : throw new CryptographicException("it holds no certificate");
    }

    private static X509Certificate2Collection Read(
        string path,
        string cure,
        Func<bool, X509Certificate2Collection> read
    )
    {
        try
        {
            return read(UserText.Decode(File.ReadAllBytes(path)).Contains("-----BEGIN ", StringComparison.Ordinal));
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, 0, $"cannot read the certificate ({error.Message.TrimEnd('.')}); {cure}");
        }
    }
}
