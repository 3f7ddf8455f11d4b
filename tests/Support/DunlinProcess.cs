using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Dunlin.Tests;

/// <summary>How a command ended, and what it printed.</summary>
internal sealed record Ending(int ExitCode, string Output, string Errors)
{
    /// <summary>The output of a command that must have succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit {ExitCode}: {Errors}");
        return Output;
    }

    public JsonNode Json() => JsonNode.Parse(Succeeded())!;
}

/// <summary>The real <c>dunlin</c> command, as a process. Disposing of it ends it.</summary>
internal sealed class DunlinProcess : IDisposable
{
    // Only there so that a hang fails the test instead of the whole run.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process _process;
    private readonly StringBuilder _output = new(),
        _errors = new();
    private readonly Task _reading;

    private DunlinProcess(Process process) =>
        (_process, _reading) = (
            process,
            Task.WhenAll(Collect(process.StandardOutput, _output), Collect(process.StandardError, _errors))
        );

    /// <summary>
    /// The command's own build, of this configuration. The copy beside the tests lacks the libraries that are compiled ahead of
    /// time, and takes more than twice as long to start.
    /// </summary>
    public static string BuildFolder { get; } =
        Path.Combine(
            Repository.PathOf("src/Cli/bin"),
            Path.GetRelativePath(Path.Combine(AppContext.BaseDirectory, "../.."), AppContext.BaseDirectory)
        );

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>What it has printed so far.</summary>
    public string Printed => Text(_output) + Text(_errors);

    /// <summary>Runs the command in a folder, to its end.</summary>
    public static Task<Ending> Run(string folder, params string[] arguments) => Run(folder, [], arguments);

    public static async Task<Ending> Run(
        string folder,
        Dictionary<string, string> environment,
        params string[] arguments
    )
    {
        using var process = Start(folder, environment, arguments);
        return await process.Ended();
    }

    /// <summary>Starts the command in a folder, in the background.</summary>
    public static DunlinProcess Start(string folder, params string[] arguments) => Start(folder, [], arguments);

    public static DunlinProcess Start(string folder, Dictionary<string, string> environment, params string[] arguments)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(BuildFolder, "dunlin.dll"), .. arguments]
        )
        {
            WorkingDirectory = folder,
        };

        // A test must never reach the cluster of whoever runs it.
        foreach (
            var name in start
                .Environment.Keys.Where(name => name.StartsWith("DUNLIN_", StringComparison.Ordinal))
                .ToList()
        )
            start.Environment.Remove(name);
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Start(start);
    }

    /// <summary>Starts another program, such as a script that runs the command.</summary>
    public static DunlinProcess Start(ProcessStartInfo start)
    {
        InterruptSignal.StopIgnoring();
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        return new(Process.Start(start)!);
    }

    public async Task<Ending> Ended()
    {
        await Task.WhenAll(_process.WaitForExitAsync(), _reading).WaitAsync(Patience);
        return new(_process.ExitCode, Text(_output), Text(_errors));
    }

    /// <summary>Ends it at once, as <c>kill -9</c> does.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    /// <summary>Sends a Unix signal; <c>INT</c> is Ctrl-C.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start(
            "sh",
            ["-c", "kill -s \"$0\" \"$1\"", name, Id.ToString(CultureInfo.InvariantCulture)]
        );
        kill.WaitForExit();
        Assert.Equal(0, kill.ExitCode);
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static async Task Collect(StreamReader from, StringBuilder text)
    {
        var buffer = new char[4096];
        while (await from.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
        {
            lock (text)
                text.Append(buffer, 0, count);
        }
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
