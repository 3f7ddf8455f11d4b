namespace Dunlin.Problems;

/// <summary>How a program ended: with an exit code, or else by a signal.</summary>
internal readonly record struct Exit(int Code, int Signal = 0)
{
    /// <summary>EX_TEMPFAIL, by which a program says "not now".</summary>
    public const int NotNowCode = 75;

    public bool IsClean => this == default;

    public bool IsDeferral => this == new Exit(NotNowCode);

    /// <summary>Whether SIGTERM ended it, or the program that a script ran.</summary>
    public bool WasTerminated => Signal == 15 || Code == 128 + 15;

    public override string ToString() =>
        Signal switch
        {
            0 => FormattableString.Invariant($"ended with exit code {Code}"),
            6 => "aborted (signal 6)",
            8 => "crashed with an arithmetic fault (signal 8)",
            11 => "crashed with a segmentation fault (signal 11)",
            _ => FormattableString.Invariant($"was ended by signal {Signal}"),
        };
}

/// <summary>A running program and all that it starts. Disposing of it ends them all.</summary>
internal abstract class Child : IDisposable
{
    private static readonly string[] Secrets = ["DUNLIN_TOKEN", "DUNLIN_STORE"];

    public abstract Stream Input { get; }

    public abstract Stream Output { get; }

    public abstract Stream Errors { get; }

    public abstract Task<Exit> Exited { get; }

    /// <summary>Starts a program with no shell, so that each argument arrives as it is.</summary>
    public static Child Start(
        IReadOnlyList<string> command,
        string folder,
        params (string Name, string Value)[] settings
    )
    {
        var environment = Environment
            .GetEnvironmentVariables()
            .Cast<System.Collections.DictionaryEntry>()
            .Where(entry => !Secrets.Contains((string)entry.Key, StringComparer.OrdinalIgnoreCase))
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value ?? "");
        foreach (var (name, value) in settings.Append(("PWD", folder)))
            environment[name] = value;

        // Python holds back what it prints to a pipe, so a reply would never come, and a hang would leave no trace.
        environment.TryAdd("PYTHONUNBUFFERED", "1");
        return OperatingSystem.IsWindows()
            ? new WindowsChild(command, folder, environment)
            : new UnixChild(command, folder, environment, isWatched: true);
    }

    /// <summary>Ends the program and all that it started, but leaves what they printed to be read.</summary>
    public abstract void Kill();

    public abstract void Dispose();

    protected static CannotRunException CannotStart(string program, string cause) =>
        new(
            $"the program {UserText.Quote(program.StartsWith(Scratch.Root, StringComparison.Ordinal) ? Path.GetFileName(program) : program)} cannot be started: {cause}"
        );
}
