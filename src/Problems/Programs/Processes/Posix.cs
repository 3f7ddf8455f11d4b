using System.Runtime.InteropServices;
using System.Text;

namespace Dunlin.Problems;

/// <summary>The calls that <see cref="System.Diagnostics.Process"/> lacks: it cannot start a program in a session of its own.</summary>
internal static class Posix
{
    public const int NoSuchFile = 2,
        Interrupted = 4,
        NotExecutable = 8,
        Denied = 13,
        FileBusy = 26;
    private const int KillSignal = 9;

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
        const int DefaultSignals = 4,
            SignalMask = 8;
        nint[] arguments = [.. command.Select(Marshal.StringToCoTaskMemUTF8), 0],
            settings = [.. environment.Select(Marshal.StringToCoTaskMemUTF8), 0];
        var (actions, path) = (Marshal.AllocCoTaskMem(3 * Room), Marshal.StringToCoTaskMemUTF8(folder));
        var (attributes, signals) = (actions + Room, actions + (2 * Room));
        var error = posix_spawn_file_actions_init(actions) | posix_spawnattr_init(attributes);
        for (var number = 0; number < streams.Length; number++)
            error |= posix_spawn_file_actions_adddup2(actions, (int)streams[number].DangerousGetHandle(), number);
        error |=
            posix_spawn_file_actions_addchdir_np(actions, path)
            | sigfillset(signals)
            | posix_spawnattr_setsigdefault(attributes, signals)
            | sigemptyset(signals)
            | posix_spawnattr_setsigmask(attributes, signals)
            | posix_spawnattr_setflags(
                attributes,
                (short)(DefaultSignals | SignalMask | (OperatingSystem.IsLinux() ? 0x80 : 0x400))
            );
        id = 0;
        if (error == 0)
            error = posix_spawnp(out id, arguments[0], actions, attributes, arguments, settings);
        _ = posix_spawn_file_actions_destroy(actions) | posix_spawnattr_destroy(attributes);
        foreach (var memory in arguments.Concat(settings).Append(actions).Append(path))
            Marshal.FreeCoTaskMem(memory);
        return error;
    }

    /// <summary>Waits for a child to end. Until it is reaped, no other process can be given its id.</summary>
    public static Exit Wait(int id, bool reap)
    {
        const int ById = 1,
            HasEnded = 4,
            ByItself = 1;
        var info = new int[Room / sizeof(int)];
        while (
            waitid(
                ById,
                id,
                info,
                HasEnded
                    | (
                        reap ? 0
                        : OperatingSystem.IsLinux() ? 0x01000000
                        : 0x20
                    )
            ) != 0
        )
        {
            // Where Dunlin was started with SIGCHLD ignored the code is lost, and the reply alone decides.
            if (Marshal.GetLastPInvokeError() != Interrupted)
                return default;
        }

        var status = info[OperatingSystem.IsLinux() && Environment.Is64BitProcess ? 6 : 5];
        return info[2] == ByItself ? new(status) : new(0, status);
    }

    /// <summary>Kills a process, or with a negative id a group.</summary>
    public static void Kill(int id) => _ = kill(id, KillSignal);

    /// <summary>A path with every link followed, or null if it leads nowhere.</summary>
    public static string? RealPath(string path)
    {
        const int LongestPath = 4096;
        var resolved = new byte[LongestPath];
        return realpath(Encoding.UTF8.GetBytes($"{path}\0"), resolved) == 0
            ? null
            : Encoding.UTF8.GetString(resolved, 0, Array.IndexOf(resolved, (byte)0));
    }

    [DllImport("libc")]
    private static extern nint realpath(byte[] path, [Out] byte[] resolved);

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
}
