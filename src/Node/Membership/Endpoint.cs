using System.Globalization;
using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Dunlin.Problems;

namespace Dunlin.Node;

/// <summary>A host and a port.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    public bool IsEveryAddress =>
        IPAddress.TryParse(Host, out var address)
        && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    /// <exception cref="InputException">The text is not HOST:PORT.</exception>
    public static Endpoint Parse(string text, string option, string example = "127.0.0.1:7081")
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(0, colon)].Trim().Trim('[', ']').ToLowerInvariant();
        if (
            Uri.CheckHostName(host) == UriHostNameType.Unknown
            || !ushort.TryParse(text[(colon + 1)..], CultureInfo.InvariantCulture, out var port)
        )
            throw new InputException(option, 0, $"{UserText.Quote(text)} must be HOST:PORT, such as {example}");

        // Members know each other by the spelling of their addresses.
        return new(host == "localhost" ? "127.0.0.1" : host, port);
    }

    public static Endpoint Of(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    /// <summary>The id of a member: its address and this life of it, in a form that can name a shard.</summary>
    public static string NodeIdOf(UniqueAddress member) =>
        FormattableString.Invariant($"{Of(member.Address).Host}:{member.Address.Port}@{member.Uid:x}");

    public static Endpoint OfNodeId(string nodeId) => Parse(nodeId[..nodeId.LastIndexOf('@')], "node id");

    /// <summary>This endpoint as the address of a member that speaks the same protocol as <paramref name="self"/>.</summary>
    public Address Beside(Address self) => Address.Parse($"{self.Protocol}://{self.System}@{this}");

    public override string ToString() =>
        FormattableString.Invariant($"{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}");
}
