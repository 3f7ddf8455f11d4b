namespace Dunlin.Problems;

/// <summary>A running program and all that it starts. Disposing of it ends them all.</summary>
internal abstract class Child : IDisposable
{
    private static readonly string[] Secrets = ["DUNLIN_TOKEN", "DUNLIN_STORE"];

    /// <summary>How long a program has to tidy up after SIGTERM, as to return its licence.</summary>
    public static TimeSpan Grace { get; } = TimeSpan.FromSeconds(5);

    public abstract Stream Input { get; }

    public abstract Task<Exit> Exited { get; }

    /// <summary>How to find the program in /proc, or null on a system without it.</summary>
    public virtual LinuxProgram? Linux => null;

    /// <summary>How many bytes wait in its input. It is 0 where that cannot be known.</summary>
    public virtual int UnreadInput => 0;

    /// <summary>Starts a program with no shell, so that each argument arrives as it is.</summary>
    public static Child Start(
        IReadOnlyList<string> command,
        string folder,
        params (string Name, string Value)[] settings
    )
    {
        var environment = InheritedEnvironment();
        foreach (var (name, value) in settings.Append(("PWD", folder)))
            environment[name] = value;
        return OperatingSystem.IsWindows()
            ? new WindowsChild(command, folder, environment)
            : new UnixChild(command, folder, environment, isWatched: true);
    }

    /// <summary>What a program gets of Dunlin's own environment.</summary>
    public static Dictionary<string, string> InheritedEnvironment()
    {
        var environment = Environment
            .GetEnvironmentVariables()
            .Cast<System.Collections.DictionaryEntry>()
            .Where(entry => !Secrets.Contains((string)entry.Key, StringComparer.OrdinalIgnoreCase))
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value ?? "");

        // Python holds back what it prints to a pipe, so a reply would never come, and a hang would leave no trace.
        environment.TryAdd("PYTHONUNBUFFERED", "1");
        return environment;
    }

    /// <summary>Starts to pass what it prints to these printouts.</summary>
    public abstract void Listen(Printout output, Printout errors);

    /// <summary>Passes on at once all that it has printed so far, where the system allows that.</summary>
    public virtual void Drain() { }

    /// <summary>
    /// Ends the program and all that it started, but leaves what they printed to be read. Where the system has SIGTERM, they
    /// get it first, and are killed only after the <see cref="Grace"/>.
    /// </summary>
    public abstract Task TerminateAsync();

    public abstract void Dispose();

    protected static CannotRunException CannotStart(string program, string cause) =>
        new(
            $"the program {UserText.Quote(program.StartsWith(Scratch.Root, StringComparison.Ordinal) ? Path.GetFileName(program) : program)} cannot be started: {cause}"
        );
}
