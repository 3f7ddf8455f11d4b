using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Dunlin.Problems;

// The calls on pipes and files. They give an empty answer where .NET would throw, as files in /proc vanish all the time.
internal static partial class Posix
{
    private const int LongestPath = 4096;

    /// <summary>Waits until one of the files can be read without blocking, and tells whether one can.</summary>
    public static bool Poll(PollEntry[] entries, int milliseconds)
    {
        int ready;
        do ready = poll(ref entries[0], (nuint)entries.Length, milliseconds);
        while (ready < 0 && Marshal.GetLastPInvokeError() == Interrupted);
        return ready > 0;
    }

    /// <summary>Reads from a pipe that is ready. Gives 0 at its end.</summary>
    public static int Read(int file, byte[] buffer)
    {
        nint count;
        do count = read(file, ref buffer[0], buffer.Length);
        while (count < 0 && Marshal.GetLastPInvokeError() == Interrupted);
        return (int)Math.Max(0, count);
    }

    /// <summary>How many bytes wait in a pipe. Only Linux tells this to the end that writes.</summary>
    public static int UnreadBytes(SafeHandle pipe)
    {
        const nuint CountUnread = 0x541B;
        return OperatingSystem.IsLinux() && ioctl(pipe, CountUnread, out var count) == 0 ? count : 0;
    }

    /// <summary>Opens a file on Linux. If that fails, nothing can be read from the handle.</summary>
    public static SafeFileHandle OpenToRead(string path)
    {
        const int CloseOnExec = 0x80000;
        var file = open(Terminated(path), CloseOnExec);
        return new(file, ownsHandle: file >= 0);
    }

    public static int ReadFromStart(SafeFileHandle file, Span<byte> buffer) =>
        (int)Math.Max(0, pread(file, ref buffer[0], buffer.Length, 0));

    /// <summary>Where a link points, or null.</summary>
    public static string? LinkTarget(string path)
    {
        Span<byte> target = stackalloc byte[LongestPath];
        var length = (int)readlink(Terminated(path), ref target[0], target.Length);
        return length < 0 ? null : Encoding.UTF8.GetString(target[..length]);
    }

    /// <summary>A path with every link followed, or null if it leads nowhere.</summary>
    public static string? RealPath(string path)
    {
        var resolved = new byte[LongestPath];
        return realpath(Terminated(path), resolved) == 0
            ? null
            : Encoding.UTF8.GetString(resolved, 0, Array.IndexOf(resolved, (byte)0));
    }

    /// <summary>A path as C takes it.</summary>
    public static byte[] Terminated(string path) => Encoding.UTF8.GetBytes($"{path}\0");

    [DllImport("libc", SetLastError = true)]
    private static extern int poll(ref PollEntry entries, nuint count, int milliseconds);

    [DllImport("libc", SetLastError = true)]
    private static extern nint read(int file, ref byte buffer, nint length);

    [DllImport("libc")]
    private static extern nint pread(SafeHandle file, ref byte buffer, nint length, nint offset);

    [DllImport("libc")]
    private static extern int ioctl(SafeHandle file, nuint request, out int result);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern nint readlink(byte[] path, ref byte target, nint length);

    [DllImport("libc")]
    private static extern nint realpath(byte[] path, [Out] byte[] resolved);

    /// <summary>C's <c>struct pollfd</c>, which asks whether a file can be read. A negative file is passed over.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct PollEntry(int file)
    {
        private const short Readable = 1;

        public int File { get; } = file;

        public short Wanted { get; } = Readable;

        public short Happened { get; }

        public bool IsReady => Happened != 0;
    }
}
