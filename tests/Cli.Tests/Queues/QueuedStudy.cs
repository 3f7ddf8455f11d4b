using System.Text.Json.Nodes;

namespace Dunlin.Cli.Tests;

/// <summary>A recorded study with a Slurm of its own. Its program notes the id of its job as it starts.</summary>
internal sealed class QueuedStudy : IAsyncDisposable
{
    /// <summary>The evaluations of one iteration, which is the whole study unless a test says otherwise.</summary>
    public const int Particles = 3;

    /// <summary>Shell code that waits for <see cref="OpenGate"/>.</summary>
    public const string Gate = "while [ -d $HERE ] && [ ! -e $HERE/open ]; do sleep 0.2; done";

    private const string NoteStart = "echo $SLURM_JOB_ID >> $HERE/started";

    private readonly List<DunlinProcess> _processes = [];

    private QueuedStudy(LoopbackSlurm slurm, RecordedStudy recorded)
    {
        Slurm = slurm;
        Recorded = recorded;
        Folder.Write("started", "");
        Write();
    }

    public LoopbackSlurm Slurm { get; }

    public RecordedStudy Recorded { get; }

    public TemporaryFolder Folder => Recorded.Folder;

    public string[] Started => File.ReadAllLines(Folder["started"]);

    /// <param name="before">Runs in each job before the reply is printed, with $HERE as the study's folder.</param>
    public static async Task<QueuedStudy> StartAsync(string before = "") =>
        new(await LoopbackSlurm.StartAsync(), new($"{NoteStart}\n{before}"));

    public void Write(string queue = "slurm", string problem = "", int evaluations = Particles, string study = "") =>
        Recorded.Write(
            evaluations,
            $"queue: {queue}\n  {problem}",
            study,
            algorithm: $"{{use: pso-cfa, particles: {Particles}}}"
        );

    /// <summary>Puts a script in the place of one of Slurm's commands, which it finds in $REAL.</summary>
    public void Wrap(string command, string script)
    {
        var text = $"#!/bin/sh\nHERE={Folder.Path}\nREAL={Slurm.PathOf(command)}\n{script}\n";
        var path = Folder.Write($"bin/{command}", text);
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
    }

    /// <summary>Starts any command of Dunlin's.</summary>
    public DunlinProcess Dunlin(params string[] arguments)
    {
        Dictionary<string, string> environment = new()
        {
            ["SLURM_CONF"] = Slurm.Configuration,
            ["PATH"] = $"{Folder["bin"]}:{Environment.GetEnvironmentVariable("PATH")}",
            ["HOME"] = Folder.Path,
        };
        _processes.Add(DunlinProcess.Start(Folder.Path, environment, arguments));
        return _processes[^1];
    }

    public DunlinProcess Run(params string[] options) =>
        Dunlin(["run", "study.yaml", "--out", "out", "--json", "--slots", "1", .. options]);

    public Task UntilStarted(int jobs = Particles) => Processes.Noted(Folder["started"], jobs);

    public void OpenGate() => Folder.Write("open", "");

    /// <summary>Asserts that a run ends as its study does without a queue, with each point simulated to its end once.</summary>
    public async Task AssertUndisturbed(DunlinProcess run)
    {
        using var plain = new RecordedStudy();
        var lines = File.ReadLines(Folder["study.yaml"]);
        plain.Folder.Write("study.yaml", string.Join('\n', lines.Where(line => !line.Contains("queue:"))));
        var expected = (await plain.Run()).Json()["results"];
        var results = (await run.Ended()).Json()["results"];
        Assert.True(JsonNode.DeepEquals(expected, results), $"expected {expected}, but got {results}");
        Assert.Equal(plain.Calls.Order(), Recorded.Calls.Order());
        Assert.False(Directory.Exists(Folder["out/jobs"]));
    }

    public async ValueTask DisposeAsync()
    {
        _processes.ForEach(process => process.Dispose());
        await Slurm.DisposeAsync();
        Recorded.Dispose();
    }
}
