using System.Formats.Tar;
using System.IO.Compression;
using System.Text;

namespace Dunlin.Problems;

/// <summary>The folder of an evaluation as a .tar.gz, with what its program printed.</summary>
internal static class FolderArchive
{
    public const long MostBytes = 256L << 20;
    public const string LeftOutName = "dunlin-left-out.txt";

    private const int MostFiles = 100_000;
    private const string IsInput = ": it is the study's own file, unchanged";
    private const string IsTooLarge = ": with it the folder would pass the limit of 256 MB";
    private const string IsOdd = ": its name is not plain UTF-8 text";
    private const string IsOutside = ": it is a link that leaves the folder";

    /// <summary>Packs the smallest files first, as far as the limit allows. A note in the folder names the others.</summary>
    public static void Pack(EndedFolder folder, ShippedFiles inputs, Stream archive)
    {
        using var zipped = new GZipStream(archive, CompressionLevel.Fastest, leaveOpen: true);
        using var tar = new TarWriter(zipped, TarEntryFormat.Pax);
        var entries = EntriesOf(folder).Take(MostFiles + 1).ToList();
        List<string> leftOut = entries.Count > MostFiles ? ["The files beyond the first 100,000."] : [];
        var room = MostBytes;
        foreach (var (place, entry) in entries.Take(MostFiles).OrderBy(each => SizeOf(each.Entry)))
        {
            var target = entry.LinkTarget is null ? null : TargetWithin(folder, entry);
            var objection =
                !IsPlain(place + target, entry) ? IsOdd
                : entry.LinkTarget is not null && target is null ? IsOutside
                : inputs.Files.GetValueOrDefault(place) is { IsLarge: true } input && IsCopyOf(input, entry) ? IsInput
                : SizeOf(entry) > room ? IsTooLarge
                : null;
            if (objection is null)
            {
                room -= SizeOf(entry);
                Write(tar, place, entry, target);
            }
            else
            {
                leftOut.Add(UserText.Printable(place) + objection);
            }
        }

        if (leftOut.Count == 0)
            return;
        using var note = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', leftOut) + "\n"));
        tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, LeftOutName) { DataStream = note });
    }

    /// <summary>Unpacks into a new folder. An entry that would land outside it is an error.</summary>
    /// <param name="archive">What <see cref="Pack"/> wrote.</param>
    /// <param name="destination">The folder.</param>
    /// <param name="inputs">If given, the large files that were left out are put back from these.</param>
    public static void Unpack(Stream archive, string destination, ShippedFiles? inputs)
    {
        using var zipped = new GZipStream(archive, CompressionMode.Decompress, leaveOpen: true);
        TarFile.ExtractToDirectory(zipped, Directory.CreateDirectory(destination).FullName, overwriteFiles: true);
        var note = Path.Combine(destination, LeftOutName);
        if (inputs is null || !File.Exists(note))
            return;
        var leftOut = File.ReadAllLines(note).ToList();
        foreach (var (place, file) in inputs.Files.Where(file => file.Value.IsLarge))
        {
            if (leftOut.Remove(place + IsInput))
                file.WriteTo(Path.Combine(destination, place), point: [], seed: null);
        }

        File.Delete(note);
        if (leftOut.Count > 0)
            File.WriteAllLines(note, leftOut);
    }

    /// <summary>Copies all of a folder, with no limit.</summary>
    public static void Copy(EndedFolder folder, string destination)
    {
        foreach (var (place, entry) in EntriesOf(folder).Where(each => each.Entry.Exists))
        {
            var path = Path.Combine(destination, place);
            if (entry.LinkTarget is { } target)
                File.CreateSymbolicLink(path, TargetWithin(folder, entry) ?? target);
            else if (entry is not FileInfo file)
                Directory.CreateDirectory(path);
            else if (file.Length > 0)
                file.CopyTo(path, overwrite: true);
            else
                File.WriteAllBytes(path, []);
        }
    }

    private static IEnumerable<(string Place, FileSystemInfo Entry)> EntriesOf(EndedFolder folder)
    {
        (string Place, FileSystemInfo Entry)[] printed =
        [
            ("dunlin-stdout.txt", new FileInfo(folder.StandardOutput)),
            ("dunlin-stderr.txt", new FileInfo(folder.StandardError)),
        ];
        return printed.Where(each => each.Entry.Exists && SizeOf(each.Entry) > 0).Concat(Within(new(folder.Path), ""));
    }

    // A folder comes before what it holds.
    private static IEnumerable<(string Place, FileSystemInfo Entry)> Within(DirectoryInfo folder, string prefix)
    {
        foreach (var entry in folder.EnumerateFileSystemInfos())
        {
            yield return (prefix + entry.Name, entry);
            if (entry is not DirectoryInfo { LinkTarget: null, Exists: true } inner)
                continue;
            foreach (var deeper in Within(inner, $"{prefix}{entry.Name}/"))
                yield return deeper;
        }
    }

    // .NET cannot find a file again whose name is in another encoding, and cannot unpack one with a line end in it.
    private static bool IsPlain(string names, FileSystemInfo entry) => entry.Exists && !names.Any(char.IsControl);

    private static long SizeOf(FileSystemInfo entry) =>
        entry is FileInfo { LinkTarget: null, Exists: true } file ? file.Length : 0;

    private static string? TargetWithin(EndedFolder folder, FileSystemInfo link)
    {
        var target = StudyFiles.RealPath(link.FullName);
        var from = StudyFiles.RealPath(Path.GetDirectoryName(link.FullName)!);
        return FolderWalk.IsWithin(target, StudyFiles.RealPath(folder.Path))
            ? Path.GetRelativePath(from, target)
            : null;
    }

    private static bool IsCopyOf(ShippedFile input, FileSystemInfo entry)
    {
        if (SizeOf(entry) != input.Source.Bytes.Length)
            return false;
        using var file = File.OpenRead(entry.FullName);
        return Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(file)) == input.Hash;
    }

    // A named pipe has no length, and opening one could wait for ever.
    private static void Write(TarWriter tar, string place, FileSystemInfo entry, string? target)
    {
        if (target is not null)
        {
            tar.WriteEntry(new PaxTarEntry(TarEntryType.SymbolicLink, place) { LinkName = target });
            return;
        }

        using var content = SizeOf(entry) > 0 ? File.OpenRead(entry.FullName) : null;
        var packed = new PaxTarEntry(entry is FileInfo ? TarEntryType.RegularFile : TarEntryType.Directory, place)
        {
            ModificationTime = entry.LastWriteTimeUtc,
        };
        if (content is not null)
            packed.DataStream = content;
        if (entry is FileInfo && !OperatingSystem.IsWindows())
            packed.Mode = entry.UnixFileMode;
        tar.WriteEntry(packed);
    }
}
