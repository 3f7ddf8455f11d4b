using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using Dunlin.Problems;

namespace Dunlin.Seed;

/// <summary>The secret that opens the API. It has a type of its own so that no record or log can print it.</summary>
internal sealed class AccessToken
{
    private const string Scheme = "Bearer";
    private const int Longest = 4096;
    private readonly string _secret;

    private AccessToken(string secret) => _secret = secret;

    public AuthenticationHeaderValue Header => new(Scheme, _secret);

    /// <summary>Takes a token from the option, variable or file named by <paramref name="origin"/>.</summary>
    public static AccessToken Parse(string text, string origin) =>
        text.Trim() is { Length: > 0 and <= Longest } secret && !secret.AsSpan().ContainsAnyExceptInRange('!', '~')
            ? new(secret)
            : throw new InputException(
                origin,
                0,
                $"a token is 1 to {Longest} ASCII letters, digits and signs, with no spaces; 'openssl rand -hex 32' makes one"
            );

    /// <summary>Whether an Authorization header holds the token. Hashes are compared, so the time tells nothing, not even the length.</summary>
    public bool Admits(string authorization) =>
        authorization.StartsWith($"{Scheme} ", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(Hash(authorization[Scheme.Length..].Trim()), Hash(_secret));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
