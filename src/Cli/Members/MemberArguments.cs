using System.CommandLine;
using Dunlin.Node;
using Dunlin.Problems;

namespace Dunlin.Cli;

/// <summary>The options that <c>seed</c> and <c>node</c> share.</summary>
internal sealed class MemberArguments
{
    private readonly bool _isSeed;
    private readonly Option<string> _listen;
    private readonly Option<string> _advertise = new("--advertise")
    {
        Description = "What others dial, where that is not the address listened on.",
        HelpName = "HOST:PORT",
    };
    private readonly Option<string> _join = new("--join")
    {
        Description = "All the seeds, with commas between them.",
        HelpName = "HOST:PORT,...",
    };
    private readonly Option<string> _store = new("--store")
    {
        Description = "postgres://USER:PASSWORD@HOST:PORT/DB. Default: DUNLIN_STORE.",
        HelpName = "URL",
    };
    private readonly Option<int?> _slots = SlotsOption.Create();
    private readonly Option<bool> _allowPrograms = new("--allow-programs")
    {
        Description = "Run the programs and plug-ins that studies name.",
    };
    private readonly Option<string> _tls = new("--tls")
    {
        Description = "The folder of this member's certificates, for mutual TLS.",
        HelpName = "DIR",
    };
    private readonly Option<bool> _insecure = new("--insecure")
    {
        Description = "Listen beyond loopback with no TLS and no token.",
    };
    private readonly Option<string> _healthFile = new("--health-file")
    {
        Description = "A file that exists while this is a working member.",
        HelpName = "PATH",
    };

    public MemberArguments(Command command, bool isSeed)
    {
        _isSeed = isSeed;
        _listen = new("--listen")
        {
            Description = "Where members reach this one.",
            HelpName = "HOST:PORT",
            DefaultValueFactory = _ => isSeed ? "127.0.0.1:7081" : "127.0.0.1:0",
        };
        foreach (
            var option in new Option[]
            {
                _listen,
                _advertise,
                _join,
                _store,
                _slots,
                _allowPrograms,
                _tls,
                _insecure,
                _healthFile,
            }
        )
            command.Options.Add(option);
    }

    /// <summary>The shared store that was named, if any.</summary>
    public PostgresStore? SharedStore(ParseResult parsed) =>
        (parsed.GetValue(_store) ?? Environment.GetEnvironmentVariable("DUNLIN_STORE")) is { Length: > 0 } url
            ? new(url)
            : null;

    public ClusterMember Member(ParseResult parsed, Store? store)
    {
        if (
            parsed.GetValue(_healthFile) is { } file
            && !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(file.Length > 0 ? file : "/")))
        )
            throw new InputException(
                _healthFile.Name,
                0,
                $"the folder of {UserText.Quote(file)} does not exist; create it"
            );
        return new(
            new()
            {
                IsSeed = _isSeed,
                Listen = Endpoint.Parse(parsed.GetRequiredValue(_listen), _listen.Name),
                Advertise = parsed.GetValue(_advertise) is { } advertise
                    ? Endpoint.Parse(advertise, _advertise.Name)
                    : null,
                Join =
                [
                    .. (parsed.GetValue(_join) ?? "")
                        .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                        .Select(seed => Endpoint.Parse(seed, _join.Name)),
                ],
                Store = store,
                Slots = parsed.GetValue(_slots) ?? Environment.ProcessorCount,
                AllowPrograms = parsed.GetValue(_allowPrograms),
                Certificates = parsed.GetValue(_tls) is { } folder ? ClusterCertificates.Load(folder) : null,
                Insecure = parsed.GetValue(_insecure),
                HealthFile = parsed.GetValue(_healthFile),
            },
            MemberLog.AddTo
        );
    }
}
