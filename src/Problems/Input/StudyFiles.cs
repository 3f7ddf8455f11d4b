namespace Dunlin.Problems;

/// <summary>A file that a study names, under the name that the study uses.</summary>
internal sealed record StudyFile(string Name, byte[] Bytes)
{
    public string Text() => UserText.Decode(Bytes);

    /// <summary>Where a copy goes in a folder. A name may hold <c>..</c>, a root or a drive, so it is never joined to a folder as it stands.</summary>
    public string PathIn(string folder) =>
        Path.Combine([
            folder,
            .. Name.Split('/', '\\', ':').Where(part => part.Trim('.', ' ').Length > 0).DefaultIfEmpty("file"),
        ]);
}

/// <summary>The files of one study. It remembers those that were read, so that they can travel with the study.</summary>
internal sealed partial class StudyFiles
{
    public const long Limit = 256L << 20;

    // It differs from what a user would call an export that lies in the same folder.
    private const string RunEvaluations = "stored-evaluations.csv";

    private readonly Dictionary<string, byte[]> _used = [];
    private readonly List<string> _runs = [];
    private readonly IReadOnlyDictionary<string, byte[]>? _carried;
    private readonly string? _folder;
    private long _size;

    private StudyFiles(string? folder, IReadOnlyDictionary<string, byte[]>? carried) =>
        (_folder, _carried) = (folder, carried);

    /// <summary>Every file read so far, by the name that the study uses.</summary>
    public IReadOnlyDictionary<string, byte[]> Used => _used;

    /// <summary>Where on disk those files really lie.</summary>
    public IEnumerable<string> UsedPaths =>
        IsOnDisk ? _used.Keys.Where(name => !IsListing(name)).Select(name => RealPath(PathOf(name))) : [];

    /// <summary>What the study may not mean as it is written, each with its place.</summary>
    public List<string> Warnings { get; } = [];

    public bool IsOnDisk => _folder is not null;

    /// <summary>The output folders on disk whose evaluations were read.</summary>
    public IReadOnlyList<string> UsedRuns => _runs;

    /// <summary>Whether code among the files may be loaded into this process.</summary>
    public bool MayLoadPlugins { get; private init; }

    public bool HasLoadedPlugins { get; set; }

    private Func<string, byte[]>? ExportEvaluations { get; init; }

    private string? StudyPath { get; init; }

    /// <summary>Files on disk, relative to the study's folder.</summary>
    /// <param name="folder">The study's folder.</param>
    /// <param name="exportEvaluations">Gives the evaluations of the run in an output folder, as CSV.</param>
    /// <param name="studyFile">The study itself, which no folder or wildcard takes in.</param>
    public static StudyFiles OnDisk(
        string folder,
        Func<string, byte[]>? exportEvaluations = null,
        string? studyFile = null
    ) =>
        new(folder, null)
        {
            MayLoadPlugins = true,
            ExportEvaluations = exportEvaluations,
            StudyPath = studyFile is null ? null : RealPath(studyFile),
        };

    /// <summary>Files that came with the study. The disk is never touched.</summary>
    public static StudyFiles InMemory(IReadOnlyDictionary<string, byte[]>? files = null, bool mayLoadPlugins = false) =>
        new(null, files ?? new Dictionary<string, byte[]>()) { MayLoadPlugins = mayLoadPlugins };

    /// <summary>Reads a file or a pipe; null if it holds more than the limit.</summary>
    public static byte[]? ReadAtMost(string path, long limit)
    {
        // A spreadsheet program keeps its file open for writing.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (stream.CanSeek && stream.Length > limit)
            return null;
        using var bytes = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        var buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer)) > 0; )
        {
            if (bytes.Length + count > limit)
                return null;
            bytes.Write(buffer, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    /// <summary>The full path with its links followed, so that two names of one file compare equal.</summary>
    public static string RealPath(string path) => RealPath(Path.GetFullPath(path), links: 40);

    public bool Has(string name) => _carried?.ContainsKey(name) ?? File.Exists(PathOf(name));

    /// <summary>Whether a name can be the output folder of an earlier run.</summary>
    public bool HasRun(string folder) =>
        _carried?.ContainsKey(EvaluationsIn(folder)) ?? Directory.Exists(PathOf(folder));

    public StudyFile Read(string name, Func<string, InputException> mistake) =>
        Read(name, () => FromDisk(name, mistake), mistake);

    /// <summary>The evaluations of an earlier run, as a table that travels with the study like a file.</summary>
    public StudyFile ReadRun(string folder, Func<string, InputException> mistake) =>
        Read(EvaluationsIn(folder), () => Export(folder, mistake), mistake);

    /// <summary>What to do about a name that is no file's: the nearest one beside it, if there is one.</summary>
    public string CureOfMissing(string name)
    {
        var path = IsOnDisk ? Path.GetFullPath(PathOf(name)) : name;
        var folder = IsOnDisk ? new DirectoryInfo(Path.GetDirectoryName(path) ?? path) : null;
        var neighbours = folder is { Exists: true }
            ? folder.EnumerateFileSystemInfos("*", new EnumerationOptions()).Take(MostFiles).Select(entry => entry.Name)
            : [];
        return Spelling.Nearest(Path.GetFileName(path), neighbours.Order(StringComparer.Ordinal)) is { } nearest
            ? $"did you mean '{nearest}'?"
            : "give its path relative to the study file";
    }

    private static string EvaluationsIn(string folder) => $"{folder.TrimEnd('/', '\\')}/{RunEvaluations}";

    private StudyFile Read(string name, Func<byte[]?> fromDisk, Func<string, InputException> mistake)
    {
        if (!_used.TryGetValue(name, out var bytes))
        {
            bytes = _carried is null
                ? fromDisk()
                : _carried.GetValueOrDefault(name)
                    ?? throw mistake($"the file {UserText.Quote(name)} did not come with the study; send it too");
            if (bytes is null || (_size += bytes.Length) > Limit)
                throw mistake(
                    $"with {UserText.Quote(name)} the study's files pass the limit of 256 MB; use smaller files, or have the program open a large one by its absolute path"
                );
            _used[name] = bytes;
        }

        return new(name, bytes);
    }

    private static string RealPath(string path, int links)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        var folder = RealPath(parent, links);
        var file = new FileInfo(Path.Combine(folder, Path.GetFileName(path)));
        return links > 0 && Path.Exists(file.FullName) && file.LinkTarget is { } target
            ? RealPath(Path.GetFullPath(target, folder), links - 1)
            : file.FullName;
    }

    // A study that was written on Windows must also run elsewhere.
    private string PathOf(string name) =>
        Path.Combine(_folder!, File.Exists(Path.Combine(_folder!, name)) ? name : name.Replace('\\', '/'));

    private byte[] Export(string folder, Func<string, InputException> mistake)
    {
        var export = ExportEvaluations
            ?? throw mistake(
                $"the run in {UserText.Quote(folder)} cannot be read here; write its table with 'dunlin export --format evaluations', and name that"
            );
        var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(PathOf(folder)));
        _runs.Add(path);
        try
        {
            return export(path);
        }
        catch (InputException refusal)
        {
            throw mistake($"cannot take known points from {UserText.Quote(folder)}: {refusal.Reason}");
        }
    }

    private byte[]? FromDisk(string name, Func<string, InputException> mistake)
    {
        var path = PathOf(name);
        try
        {
            if (Directory.Exists(path))
                throw mistake($"{UserText.Quote(name)} is a folder; name a file");
            return ReadAtMost(path, Limit - _size);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw mistake($"there is no file {UserText.Quote(name)}; {CureOfMissing(name)}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw mistake($"cannot read the file {UserText.Quote(name)}: {error.Message}");
        }
    }
}
