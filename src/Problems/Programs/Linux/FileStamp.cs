using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>What Linux changes whenever a file is written, replaced or linked, or gets other permissions.</summary>
internal readonly record struct FileStamp(ulong Inode, ulong Size, uint Links, Int128 Modified, Int128 Changed)
{
    /// <summary>Null if the file is missing, or if the system does not tell. A link is not followed.</summary>
    public static FileStamp? Of(string path)
    {
        const int WorkingFolder = -100;
        const int NoFollow = 0x100;
        const uint BasicFields = 0x7FF;
        try
        {
            var name = Posix.Terminated(path);
            if (!OperatingSystem.IsLinux() || statx(WorkingFolder, name, NoFollow, BasicFields, out var status) != 0)
                return null;
            return new(status.Inode, status.Size, status.Links, status.Modified.Ticks, status.Changed.Ticks);
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, uint fields, out Status status);

    /// <summary>C's <c>struct statx</c>, which is the same on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct Status
    {
        [FieldOffset(16)]
        public readonly uint Links;

        [FieldOffset(32)]
        public readonly ulong Inode;

        [FieldOffset(40)]
        public readonly ulong Size;

        [FieldOffset(96)]
        public readonly Time Changed;

        [FieldOffset(112)]
        public readonly Time Modified;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Time(long Seconds, uint Nanoseconds)
    {
        public Int128 Ticks => new((ulong)Seconds, Nanoseconds);
    }
}
