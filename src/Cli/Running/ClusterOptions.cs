using System.CommandLine;
using Dunlin.Problems;
using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>The options of a verb that talks to a cluster.</summary>
internal sealed class ClusterOptions
{
    private const string Variable = "DUNLIN_CLUSTER";
    private readonly Option<string> _cluster = new("--cluster")
    {
        Description = $"The seeds of a cluster, such as http://127.0.0.1:7080. Default: {Variable}.",
        HelpName = "URL[,URL]",
    };
    private readonly Option<string> _ca = new("--ca")
    {
        Description = "The certificate of a private authority to trust for HTTPS. Default: DUNLIN_CA.",
        HelpName = "FILE",
    };
    private readonly TokenOptions _token;

    public ClusterOptions(Command command)
    {
        command.Options.Add(_cluster);
        command.Options.Add(_ca);
        _token = new(command);
    }

    public bool IsGiven(ParseResult parsed) => Given(parsed, _cluster, Variable) is not null;

    /// <summary>A client of the cluster that is given, or else of a seed on this machine at its default port.</summary>
    public SeedClient Connect(ParseResult parsed)
    {
        var origin = parsed.GetValue(_cluster) is null ? Variable : _cluster.Name;
        var urls = (Given(parsed, _cluster, Variable) ?? ApiOptions.DefaultAddress).Split(
            ',',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        return new(
            new([.. urls.DefaultIfEmpty("").Select(url => ParseUrl(url, origin))])
            {
                Token = _token.Read(parsed),
                Authorities = Given(parsed, _ca, "DUNLIN_CA") is { } path ? CertificateFiles.Authorities(path) : null,
                Tell = Terminal.Note,
            }
        );
    }

    private static string? Given(ParseResult parsed, Option<string> option, string variable) =>
        parsed.GetValue(option)
        ?? (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null);

    private static Uri ParseUrl(string text, string origin)
    {
        // Not quoted back: what comes before the @ or after the ? may be a secret.
        if (text.AsSpan().ContainsAny("@?#"))
            throw new InputException(
                origin,
                0,
                "a seed's URL has no user, password or query; put the token in DUNLIN_TOKEN"
            );
        return
            Uri.TryCreate(
                text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}",
                UriKind.Absolute,
                out var url
            ) && url.Scheme is "http" or "https"
            ? url
            : throw new InputException(
                origin,
                0,
                $"{UserText.Quote(text)} is not a seed's URL; write it like http://{ApiOptions.DefaultAddress}"
            );
    }
}
