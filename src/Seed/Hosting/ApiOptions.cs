using System.Net;
using System.Security.Cryptography.X509Certificates;
using Dunlin.Problems;

namespace Dunlin.Seed;

/// <summary>Where the HTTP API listens, and whom it answers.</summary>
internal sealed record ApiOptions
{
    public const string DefaultAddress = "127.0.0.1:7080";
    private const string Option = "--http";

    public static ApiOptions ForLocalRun { get; } = new() { Address = "127.0.0.1:0", IsLocalRun = true };

    /// <summary>Whether it shows the one study of a <c>dunlin run</c>, and so takes and deletes none.</summary>
    public bool IsLocalRun { get; private init; }

    /// <summary><c>HOST:PORT</c>. Port 0 takes any free one.</summary>
    public string Address { get; init; } = DefaultAddress;

    public AccessToken? Token { get; init; }

    /// <summary>Whether other machines may be served without a token.</summary>
    public bool Insecure { get; init; }

    /// <summary>For HTTPS: the server's certificate with its key, and then those that vouch for it.</summary>
    public X509Certificate2Collection? Certificates { get; init; }

    /// <exception cref="InputException">The address is wrong, or would let anyone in.</exception>
    public IPEndPoint Endpoint()
    {
        var (host, port) = Node.Endpoint.Parse(Address, Option, DefaultAddress);
        var address = Resolve(host);
        return IPAddress.IsLoopback(address) || Token is not null || Insecure
            ? new(address, port)
            : throw Mistake(
                $"other machines can reach {Address}, and whoever submits a study can run code; set DUNLIN_TOKEN, or give --insecure"
            );
    }

    private static IPAddress Resolve(string host)
    {
        if (IPAddress.TryParse(host, out var address))
            return address;
        try
        {
            return Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First();
        }
        catch (Exception error)
            when (error is System.Net.Sockets.SocketException or ArgumentException or InvalidOperationException)
        {
            throw Mistake($"the host {UserText.Quote(host)} is not known; give a name or an address of this machine");
        }
    }

    private static InputException Mistake(string reason) => new(Option, 0, reason);
}
