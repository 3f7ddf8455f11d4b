namespace Dunlin.Cluster.Tests;

/// <summary>A seed or a node: one command line, which may be started many times.</summary>
internal sealed class Member(string folder, bool isSeed, bool isRelayed) : IDisposable
{
    // Replaced, never changed, as other threads look at it.
    private DunlinProcess[] _lives = [];

    public int Port { get; } = Ports.Take(3);

    /// <summary>The port that others dial.</summary>
    public int AdvertisedPort => isRelayed ? Port + 1 : Port;

    public string Address => $"127.0.0.1:{AdvertisedPort}";

    public bool IsSeed => isSeed;

    public string Url => $"http://127.0.0.1:{Port + 2}";

    public string Name => $"{Verb}-{AdvertisedPort}";

    /// <summary>Options beyond its addresses and its one slot.</summary>
    public List<string> Options { get; } = [];

    /// <summary>Variables that it, and so its simulators, get beyond the test's own.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    public DunlinProcess Process => _lives[^1];

    public bool IsRunning => _lives is [.., { HasExited: false }];

    /// <summary>Whether it takes itself for a working member.</summary>
    public bool IsHealthy => IsRunning && File.Exists(HealthFile);

    public bool IsFrozen { get; private set; }

    /// <summary>Whether the relays keep it from every member that is not cut off too.</summary>
    public bool IsCutOff { get; set; }

    public string Log => string.Join("(started again)\n", _lives.Select(life => life.Printed));

    private string Verb => isSeed ? "seed" : "node";

    private string HealthFile => Path.Combine(folder, $"{Name}.healthy");

    public void Start()
    {
        File.Delete(HealthFile);
        string[] http = isSeed ? ["--http", new Uri(Url).Authority] : [],
            advertise = isRelayed ? ["--advertise", Address] : [];
        _lives =
        [
            .. _lives,
            DunlinProcess.Start(
                folder,
                Environment,
                [
                    Verb,
                    "--listen",
                    $"127.0.0.1:{Port}",
                    "--slots",
                    "1",
                    "--health-file",
                    HealthFile,
                    .. http,
                    .. advertise,
                    .. Options,
                ]
            ),
        ];
    }

    public void Kill() => Process.Kill();

    public void Freeze(bool frozen)
    {
        IsFrozen = frozen;
        Process.Signal(frozen ? "STOP" : "CONT");
    }

    /// <summary>Sends SIGTERM, which must end it with exit code 0.</summary>
    public async Task Terminate()
    {
        Process.Signal("TERM");
        (await Process.Ended()).Succeeded();
    }

    public void Dispose() => Array.ForEach(_lives, life => life.Dispose());
}
