using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>The calls that <see cref="System.Diagnostics.Process"/> lacks: it cannot start a program in a session of its own.</summary>
internal static partial class Posix
{
    public const int NoSuchFile = 2;
    public const int Interrupted = 4;
    public const int NotExecutable = 8;
    public const int Denied = 13;
    public const int FileBusy = 26;

    private const int KillSignal = 9;
    private const int TerminateSignal = 15;

    // More than any C library's opaque structures take.
    private const int Room = 1024;

    /// <summary>Starts the leader of a new session, with default signals and these three standard streams. Gives 0 or an error number.</summary>
    public static int Spawn(
        IReadOnlyList<string> command,
        string folder,
        IEnumerable<string> environment,
        ReadOnlySpan<SafeHandle> streams,
        out int id
    )
    {
        const int DefaultSignals = 4;
        const int SignalMask = 8;
        var newSession = OperatingSystem.IsLinux() ? 0x80 : 0x400;
        nint[] arguments = [.. command.Select(Marshal.StringToCoTaskMemUTF8), 0];
        nint[] settings = [.. environment.Select(Marshal.StringToCoTaskMemUTF8), 0];
        var path = Marshal.StringToCoTaskMemUTF8(folder);
        var actions = Marshal.AllocCoTaskMem(3 * Room);
        var attributes = actions + Room;
        var signals = attributes + Room;
        var error = posix_spawn_file_actions_init(actions) | posix_spawnattr_init(attributes);
        for (var number = 0; number < streams.Length; number++)
            error |= posix_spawn_file_actions_adddup2(actions, (int)streams[number].DangerousGetHandle(), number);
        error |= posix_spawn_file_actions_addchdir_np(actions, path);
        error |= sigfillset(signals);
        error |= posix_spawnattr_setsigdefault(attributes, signals);
        error |= sigemptyset(signals);
        error |= posix_spawnattr_setsigmask(attributes, signals);
        error |= posix_spawnattr_setflags(attributes, (short)(DefaultSignals | SignalMask | newSession));
        id = 0;
        if (error == 0)
            error = posix_spawnp(out id, arguments[0], actions, attributes, arguments, settings);
        _ = posix_spawn_file_actions_destroy(actions);
        _ = posix_spawnattr_destroy(attributes);
        foreach (var memory in arguments.Concat(settings).Append(actions).Append(path))
            Marshal.FreeCoTaskMem(memory);
        return error;
    }

    /// <summary>Stops ignoring SIGCHLD, if that was inherited. While it is ignored, the system discards every exit status.</summary>
    public static void KeepExitStatuses()
    {
        const nint DefaultAction = 0;
        const nint IgnoreAction = 1;
        var childSignal = OperatingSystem.IsLinux() ? 17 : 20;
        var action = new nint[Room / nint.Size];
        if (sigaction(childSignal, 0, action) == 0 && action[0] == IgnoreAction)
            _ = signal(childSignal, DefaultAction);
    }

    /// <summary>Waits for a child to end. Until it is reaped, no other process can be given its id.</summary>
    public static Exit Wait(int id, bool reap)
    {
        const int ById = 1;
        const int HasEnded = 4;
        const int CauseField = 2;
        const int ByItself = 1;
        var leaveUnreaped = OperatingSystem.IsLinux() ? 0x01000000 : 0x20;
        var statusField = OperatingSystem.IsLinux() && Environment.Is64BitProcess ? 6 : 5;
        var info = new int[Room / sizeof(int)];
        while (waitid(ById, id, info, reap ? HasEnded : HasEnded | leaveUnreaped) != 0)
        {
            if (Marshal.GetLastPInvokeError() != Interrupted)
                return Exit.Lost;
        }

        return info[CauseField] == ByItself ? new(info[statusField]) : new(0, info[statusField]);
    }

    /// <summary>Kills a process, or with a negative id a group.</summary>
    public static void Kill(int id) => _ = kill(id, KillSignal);

    /// <summary>Asks a process, or with a negative id a group, to end.</summary>
    public static void Terminate(int id) => _ = kill(id, TerminateSignal);

    /// <summary>Sends SIGCONT, whose number differs between systems.</summary>
    public static void Continue(int id) => _ = kill(id, OperatingSystem.IsLinux() ? 18 : 19);

    /// <summary>The session of a process, or -1 if it has gone.</summary>
    public static int SessionOf(int id) => getsid(id);

    /// <summary>Sleeps for less than the millisecond that is the least for .NET.</summary>
    public static void Sleep(int microseconds) => _ = usleep(microseconds);

    [DllImport("libc")]
    private static extern int posix_spawnp(
        out int id,
        nint file,
        nint actions,
        nint attributes,
        nint[] arguments,
        nint[] environment
    );

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_init(nint actions);

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_destroy(nint actions);

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_adddup2(nint actions, int from, int to);

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_addchdir_np(nint actions, nint path);

    [DllImport("libc")]
    private static extern int posix_spawnattr_init(nint attributes);

    [DllImport("libc")]
    private static extern int posix_spawnattr_destroy(nint attributes);

    [DllImport("libc")]
    private static extern int posix_spawnattr_setflags(nint attributes, short flags);

    [DllImport("libc")]
    private static extern int posix_spawnattr_setsigdefault(nint attributes, nint signals);

    [DllImport("libc")]
    private static extern int posix_spawnattr_setsigmask(nint attributes, nint signals);

    [DllImport("libc")]
    private static extern int sigfillset(nint signals);

    [DllImport("libc")]
    private static extern int sigemptyset(nint signals);

    [DllImport("libc", SetLastError = true)]
    private static extern int waitid(int kind, int id, [Out] int[] info, int options);

    [DllImport("libc")]
    private static extern int kill(int id, int signal);

    [DllImport("libc")]
    private static extern int getsid(int id);

    [DllImport("libc")]
    private static extern int usleep(int microseconds);

    [DllImport("libc")]
    private static extern int sigaction(int signal, nint action, [Out] nint[] oldAction);

    [DllImport("libc")]
    private static extern nint signal(int signal, nint handler);
}
