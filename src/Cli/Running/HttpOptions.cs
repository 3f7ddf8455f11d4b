using System.CommandLine;
using Dunlin.Problems;
using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>The options of a verb that serves the HTTP API.</summary>
internal sealed class HttpOptions
{
    private const string PasswordVariable = "DUNLIN_HTTP_CERTIFICATE_PASSWORD";
    private readonly Option<string> _http = new("--http")
    {
        Description = $"Where the API listens. Default: {ApiOptions.DefaultAddress}.",
        HelpName = "HOST:PORT",
    };
    private readonly Option<string> _certificate = new("--http-certificate")
    {
        Description = $"Serve HTTPS with this PEM or PFX file. Any password goes in {PasswordVariable}.",
        HelpName = "FILE",
    };
    private readonly Option<string> _key = new("--http-key")
    {
        Description = "The key of a PEM certificate, if it has a file of its own.",
        HelpName = "FILE",
    };
    private readonly TokenOptions _token;

    public HttpOptions(Command command)
    {
        foreach (var option in new[] { _http, _certificate, _key })
            command.Options.Add(option);
        _token = new(command);
    }

    public ApiOptions Read(ParseResult parsed, bool insecure)
    {
        var (certificate, key) = (parsed.GetValue(_certificate), parsed.GetValue(_key));
        if (certificate is null && key is not null)
            throw new InputException(_key.Name, 0, $"a key needs its certificate; give {_certificate.Name} too");
        var password = Environment.GetEnvironmentVariable(PasswordVariable) is { Length: > 0 } given ? given : null;
        return new()
        {
            Address = parsed.GetValue(_http) ?? ApiOptions.DefaultAddress,
            Token = _token.Read(parsed),
            Insecure = insecure,
            Certificates = certificate is null ? null : CertificateFiles.Server(certificate, key, password),
        };
    }
}
