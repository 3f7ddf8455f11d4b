using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>Lists what a folder or a wildcard stands for on disk.</summary>
/// <param name="studyFolder">Where relative paths begin.</param>
/// <param name="studyFile">The real path of the study itself.</param>
/// <param name="mistake">Makes the error for a reason.</param>
internal sealed class FolderWalk(string studyFolder, string? studyFile, Func<string, InputException> mistake)
{
    /// <summary>A folder that holds a file of this name is of Dunlin's own making, and is never an input.</summary>
    public const string OwnFolderMark = ".dunlin-output";

    private const string StoreName = "study.db";
    private const int MostVisited = 200_000;

    // These come and go while nobody changes the case, and each change would have everything simulated anew.
    private static readonly string[] Litter =
    [
        .. ".git .hg .svn __pycache__ .ipynb_checkpoints .DS_Store Thumbs.db desktop.ini".Split(' '),
        .. "*~ .*.sw? .#* #*# ~$* .~lock.* .nfs* ._*".Split(' '),
    ];

    // What a run adds to a folder that is its output folder too.
    private static readonly string[] Results =
    [
        .. $"{StoreName}* study.lock result.json report.html plots kept jobs".Split(' '),
        .. "summary.csv trials.csv front.csv ranks.csv comparisons.csv".Split(' '),
    ];

    private readonly List<ListedEntry> _entries = [];
    private readonly HashSet<string> _matched = [];
    private int _visited;

    // The real path of what comes before the first wildcard, and the last part of the pattern if that is all that follows.
    private string _root = "";
    private string? _onlyWildcard;

    public static UnixFileMode? ModeOf(string path) => OperatingSystem.IsWindows() ? null : File.GetUnixFileMode(path);

    public List<ListedEntry> List(string pattern)
    {
        var parts = Wildcard.PartsOf(pattern);
        var isLiteral = Path.Exists(PathOf(string.Join('/', parts)));
        var fixedParts = isLiteral ? parts.Length : parts.TakeWhile(part => !Wildcard.IsIn(part)).Count();
        var start = fixedParts == 0 ? "." : string.Join('/', parts[..fixedParts]);
        if (start.Length == 0)
            start = "/.";
        _root = Path.TrimEndingDirectorySeparator(StudyFiles.RealPath(PathOf(start)));
        _onlyWildcard = parts.Length == fixedParts + 1 ? parts[^1] : null;
        Match(start, parts.AsSpan(fixedParts));
        return _entries;
    }

    public static bool IsWithin(string path, string folder) =>
        $"{path}{Path.DirectorySeparatorChar}".StartsWith(
            Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    private static string Join(string folder, string name) => folder == "." ? name : $"{folder}/{name}";

    private static bool IsOutputFolder(FileSystemInfo entry) =>
        entry is DirectoryInfo
        && (
            File.Exists(Path.Combine(entry.FullName, StoreName))
            || File.Exists(Path.Combine(entry.FullName, OwnFolderMark))
        );

    private string PathOf(string name) => Path.Combine(studyFolder, name);

    private void Match(string name, ReadOnlySpan<string> rest)
    {
        if (rest.IsEmpty)
        {
            if (Path.Exists(PathOf(name)) && _matched.Add(name))
                Add(name, depth: 1, match: StudyFiles.RealPath(PathOf(name)));
        }
        else if (!Wildcard.IsIn(rest[0]))
        {
            Match(Join(name, rest[0]), rest[1..]);
        }
        else if (rest is [Wildcard.AnyDepth, _, ..])
        {
            Match(name, rest[1..]);
            foreach (var child in ChildrenOf(name).Where(child => child is DirectoryInfo { LinkTarget: null }))
            {
                if (Wildcard.Matches("*", child.Name))
                    Match(Join(name, child.Name), rest);
            }
        }
        else
        {
            MatchChildren(name, rest);
        }
    }

    private void MatchChildren(string folder, ReadOnlySpan<string> rest)
    {
        foreach (var child in ChildrenOf(folder))
        {
            if (!Wildcard.Matches(rest[0], child.Name) || (rest.Length > 1 && child is not DirectoryInfo))
                continue;
            var name = Join(folder, child.Name);
            if (child.LinkTarget is not null && rest.Length == 1)
                AddLink(child, name, depth: 1, match: null);
            else if (IsWithin(StudyFiles.RealPath(child.FullName), _root))
                Match(name, rest[1..]);
            else
                Keep(new(name, Depth: 1, EntryKind.OutsideLink, Target: child.LinkTarget));
        }
    }

    // The match is the real path of the file or folder that the pattern has matched.
    private void Add(string name, int depth, string match)
    {
        var path = PathOf(name);
        var isFolder = Directory.Exists(path);
        Keep(new(name, depth, isFolder ? EntryKind.Folder : EntryKind.File, ModeOf(path)));
        foreach (var child in ChildrenOf(name))
        {
            if (child.LinkTarget is null)
                Add(Join(name, child.Name), depth + 1, match);
            else
                AddLink(child, Join(name, child.Name), depth + 1, match);
        }
    }

    // A link stays one if its target travels with it. Otherwise it is followed, but only within the listed folder.
    private void AddLink(FileSystemInfo link, string name, int depth, string? match)
    {
        var target = StudyFiles.RealPath(link.FullName);
        var folder = StudyFiles.RealPath(Path.GetDirectoryName(link.FullName)!);
        var linkPath = Path.Combine(folder, link.Name);
        var isInRoot = IsWithin(target, _root) && target != _root;
        var isInSibling =
            isInRoot
            && _onlyWildcard is not null
            && Wildcard.Matches(
                _onlyWildcard,
                Path.GetRelativePath(_root, target).Split(Path.DirectorySeparatorChar)[0]
            )
            && string.Join('/', name.Split('/').TakeLast(depth))
                == Path.GetRelativePath(_root, linkPath).Replace('\\', '/');
        if (isInSibling || (match is not null && IsWithin(target, match)))
            Keep(new(name, depth, EntryKind.Link, Target: Path.GetRelativePath(folder, target).Replace('\\', '/')));
        else if (isInRoot && Path.Exists(target) && !IsWithin(folder, target))
            Add(name, depth, target);
        else
            Keep(new(name, depth, EntryKind.OutsideLink, Target: link.LinkTarget));
    }

    private void Keep(ListedEntry entry)
    {
        if (_entries.Count == StudyFiles.MostFiles)
            throw mistake(StudyFiles.TooMany);
        _entries.Add(entry);
    }

    private List<FileSystemInfo> ChildrenOf(string name)
    {
        var folder = new DirectoryInfo(PathOf(name));
        if (!folder.Exists)
            return [];
        var children = folder.EnumerateFileSystemInfos().Take(MostVisited + 1 - _visited).ToList();
        _visited += children.Count;
        if (_visited > MostVisited)
            throw mistake(Invariant($"there are over {MostVisited:N0} names to look through; name a smaller folder"));
        if (children.Exists(child => child.Name == StoreName))
            children.RemoveAll(child => Array.Exists(Results, result => Wildcard.Matches(result, child.Name)));
        return [.. children.Where(IsInput).OrderBy(child => child.Name, StringComparer.Ordinal)];
    }

    private bool IsInput(FileSystemInfo entry) =>
        !Array.Exists(Litter, litter => Wildcard.Matches(litter, entry.Name))
        && !IsOutputFolder(entry)
        && !(entry.Name == Path.GetFileName(studyFile) && StudyFiles.RealPath(entry.FullName) == studyFile);
}
