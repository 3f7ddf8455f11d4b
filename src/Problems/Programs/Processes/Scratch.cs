using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>This process's private temporary folder. A lock inside tells other processes that it is still in use.</summary>
internal static class Scratch
{
    private const string Prefix = "dunlin-programs-";
    private static readonly Lock Gate = new();
    private static (string Path, FileStream Lock)? _own;
    private static long _folders;

    public static string Root
    {
        get
        {
            lock (Gate)
                return (_own ??= Create()).Path;
        }
    }

    public static string NewFolder() =>
        Directory.CreateDirectory(Path.Combine(Root, Invariant($"{Interlocked.Increment(ref _folders)}"))).FullName;

    /// <summary>An empty file that is removed when it is closed.</summary>
    public static FileStream NewFile() =>
        new(
            Path.Combine(Root, Invariant($"{Interlocked.Increment(ref _folders)}")),
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 1 << 16,
            FileOptions.DeleteOnClose
        );

    /// <summary>Removes a folder if it can. What stays is swept later.</summary>
    public static void Remove(string folder) => Try(() => Directory.Delete(folder, recursive: true));

    public static void RemoveIfEmpty(string folder) => Try(() => Directory.Delete(folder));

    public static void RemoveFile(string path) => Try(() => File.Delete(path));

    /// <summary>Removes the folders whose processes have gone.</summary>
    public static void Sweep(string parent) =>
        Try(() =>
        {
            foreach (
                var folder in new DirectoryInfo(parent)
                    .EnumerateDirectories($"{Prefix}*")
                    .Where(folder => folder.LinkTarget is null)
            )
            {
                Try(() =>
                {
                    // An empty lock is only just being taken.
                    var held = new FileInfo(Path.Combine(folder.FullName, "lock"));
                    if (held.Length == 0)
                        return;
                    held.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
                    folder.Delete(recursive: true);
                });
            }
        });

    private static (string, FileStream) Create()
    {
        var path = Directory.CreateTempSubdirectory(Prefix).FullName;
        var held = new FileStream(
            Path.Combine(path, "lock"),
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0
        );
        held.WriteByte(1);
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            held.Dispose();
            Remove(path);
        };
        _ = Task.Run(() => Sweep(Path.GetTempPath()));
        return (path, held);
    }

    private static void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is in use, someone else's, or gone already.
        }
    }
}
