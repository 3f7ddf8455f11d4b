using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace Dunlin.Cli.Tests;

/// <summary>A real Slurm of one node, which runs as the current user in a temporary folder.</summary>
internal sealed class LoopbackSlurm : IAsyncDisposable
{
    public const int Processors = 16;

    // The system gives out higher ports by itself, and could take one while the controller is stopped.
    private static int _lastPort = Random.Shared.Next(12_000, 30_000);

    private readonly string _munged = Tools.Find("munged", "munge", "/usr/sbin");
    private readonly string _slurmctld = Tools.Find("slurmctld", "slurmctld", "/usr/sbin");
    private readonly string _slurmd = Tools.Find("slurmd", "slurmd", "/usr/sbin");
    private readonly string _commands = Path.GetDirectoryName(Tools.Find("sbatch", "slurm-client"))!;
    private readonly IPAddress _address = OwnAddress();
    private readonly TemporaryFolder _folder = new();
    private readonly Stack<Process> _daemons = [];
    private Process? _controller;

    private LoopbackSlurm() { }

    public static string Node { get; } = Dns.GetHostName().Split('.')[0];

    /// <summary>The value of <c>SLURM_CONF</c> by which a command finds it.</summary>
    public string Configuration => _folder["slurm.conf"];

    public static async Task<LoopbackSlurm> StartAsync()
    {
        var slurm = new LoopbackSlurm();
        try
        {
            await slurm.StartDaemonsAsync();
            return slurm;
        }
        catch
        {
            slurm.StopDaemons();
            throw;
        }
    }

    public static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _lastPort);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // It is in use.
            }
        }
    }

    public string PathOf(string command) => Path.Combine(_commands, command);

    /// <summary>Runs one of Slurm's commands, which must succeed, and gives its lines.</summary>
    public async Task<string[]> Run(string command, params string[] arguments)
    {
        var ending = await Tools.Run(Command(PathOf(command), arguments));
        return ending.Succeeded().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>The state of each job that Slurm knows of, in the order of submission.</summary>
    public Task<string[]> States() => Run("squeue", "--noheader", "--states=all", "--sort=i", "--format=%T");

    public Task UntilEmpty() => Until(async () => await Run("squeue", "--noheader") is [], "a job stays in the queue");

    /// <param name="forgetsJobs">Whether it starts without its saved state.</param>
    public void StartController(bool forgetsJobs = false) =>
        _controller = StartDaemon(_slurmctld, forgetsJobs ? ["-D", "-c"] : ["-D"]);

    public void StopController()
    {
        if (_controller is not null)
            Stop(_controller);
        _controller = null;
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            // What runs a job does not end until it has reported to the controller.
            if (_controller is null)
                StartController();
            await Run("scancel", "--me", "--full", "--signal=KILL", "--quiet");
            await UntilEmpty();
            await Processes.Until(() => Directory.GetFiles(_folder.Path, $"{Node}_*") is [], "a job's step lives on");
        }
        finally
        {
            StopDaemons();
        }
    }

    // The daemons listen either everywhere or at the address of the machine's name.
    private static IPAddress OwnAddress()
    {
        var address = Dns.GetHostAddresses(Dns.GetHostName(), AddressFamily.InterNetwork).FirstOrDefault();
        var isLoopback = address is not null && IPAddress.IsLoopback(address);
        Skip.IfNot(
            isLoopback,
            "Slurm stays on loopback only where /etc/hosts gives the machine's name such an address"
        );
        return address!;
    }

    private static async Task Until(Func<Task<bool>> holds, string otherwise)
    {
        for (var tries = 0; !await holds(); tries++)
        {
            Assert.True(tries < 900, otherwise);
            await Task.Delay(100);
        }
    }

    private static void Stop(Process daemon)
    {
        daemon.StandardInput.Close();
        if (!daemon.WaitForExit(TimeSpan.FromSeconds(30)))
            daemon.Kill(entireProcessTree: true);
        daemon.Dispose();
    }

    private async Task StartDaemonsAsync()
    {
        var key = _folder.Write("munge.key", RandomNumberGenerator.GetHexString(256));
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(key, UnixFileMode.UserRead);
        var socket = _folder["munge.socket"];
        Configure(socket);
        string[] files =
        [
            $"--key-file={key}",
            $"--socket={socket}",
            $"--pid-file={_folder["munge.pid"]}",
            $"--seed-file={_folder["munge.seed"]}",
        ];
        _daemons.Push(StartDaemon(_munged, ["--foreground", "--force", .. files]));
        await Processes.Until(() => File.Exists(_folder["munge.pid"]), "munge did not start");
        StartController();
        _daemons.Push(StartDaemon(_slurmd, ["-D"]));
        await Until(async () => await Run("sinfo", "--noheader", "--format=%t") is ["idle"], "Slurm did not start");
    }

    private void Configure(string mungeSocket) =>
        _folder.Write(
            "slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost={Node}({_address})
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthInfo=socket={mungeSocket}
            StateSaveLocation={_folder.Path}
            SlurmdSpoolDir={_folder.Path}
            SlurmctldPidFile={_folder["slurmctld.pid"]}
            SlurmdPidFile={_folder["slurmd.pid"]}
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SlurmdParameters=config_overrides
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            PreemptType=preempt/partition_prio
            PreemptMode=CANCEL
            NodeName={Node} NodeAddr={_address} CPUs={Processors}
            PartitionName=main Nodes=ALL Default=YES
            PartitionName=graceful Nodes=ALL GraceTime=600
            PartitionName=urgent Nodes=ALL PriorityTier=2

            """
        );

    // The daemon ends when its shell's input is closed, so it does not outlive tests that are killed.
    private Process StartDaemon(string program, string[] arguments)
    {
        const string Script = """ "$@" >>"$0" 2>&1 & read -r _; kill $!; wait """;
        var start = Command("sh", ["-c", Script, _folder[$"{Path.GetFileName(program)}.log"], program, .. arguments]);
        start.RedirectStandardInput = true;
        return Process.Start(start)!;
    }

    private ProcessStartInfo Command(string program, string[] arguments) =>
        new(program, arguments) { WorkingDirectory = _folder.Path, Environment = { ["SLURM_CONF"] = Configuration } };

    private void StopDaemons()
    {
        foreach (var daemon in _daemons)
            daemon.StandardInput.Close();
        StopController();
        while (_daemons.TryPop(out var daemon))
            Stop(daemon);
        _folder.Dispose();
    }
}
