using System.Text.Json;

namespace Dunlin.Problems;

// The part that lists folders and wildcards. A listing travels as one more file, so that every member reads the study alike.
internal sealed partial class StudyFiles
{
    public const int MostFiles = 10_000;
    public const string TooMany = "the study passes the limit of 10,000 files; use fewer, or pack them in an archive";

    private const string ListingSuffix = "/.dunlin-listing";

    /// <summary>Whether a name among <see cref="Used"/> is that of a listing, and so of no file of the user's.</summary>
    public static bool IsListing(string name) => name.EndsWith(ListingSuffix, StringComparison.Ordinal);

    /// <summary>What a folder or a wildcard stands for. It is empty if there is no such thing.</summary>
    public IReadOnlyList<ListedEntry> List(string pattern, Func<string, InputException> mistake)
    {
        var name = pattern + ListingSuffix;
        if (_carried?.ContainsKey(name) == false)
            return ListCarried(pattern);
        var listing = Read(name, () => JsonSerializer.SerializeToUtf8Bytes(Walk(pattern, mistake)), mistake);
        try
        {
            var entries = JsonSerializer.Deserialize<List<ListedEntry?>>(listing.Bytes);
            if (entries?.TrueForAll(IsSound) == true)
                return entries!;
        }
        catch (JsonException)
        {
            // It is refused below.
        }

        throw mistake($"the file {UserText.Quote(name)} is damaged; send the study without it");
    }

    public StudyFile Read(ListedEntry file, Func<string, InputException> mistake)
    {
        if (_used.Count >= MostFiles && !_used.ContainsKey(file.Name))
            throw mistake(TooMany);

        // A named pipe has no length either, and opening one could wait for ever.
        bool IsEmpty() => new FileInfo(RealPath(PathOf(file.Name))) is { Exists: true, Length: 0 };
        return Read(file.Name, () => IsEmpty() ? [] : FromDisk(file.Name, mistake), mistake);
    }

    /// <summary>Whether the user may run a single file. Only then does a listing of it travel.</summary>
    public bool IsExecutable(string name, Func<string, InputException> mistake)
    {
        var mayBe = _carried?.ContainsKey(name + ListingSuffix) ?? HasExecuteBit(FolderWalk.ModeOf(PathOf(name)));
        return mayBe && List(name, mistake) is [var only] && HasExecuteBit(only.Mode);
    }

    /// <summary>Whether a name is that of a folder on disk. For a study that has travelled, none is.</summary>
    public bool HasFolderOnDisk(string name) => IsOnDisk && Directory.Exists(PathOf(name));

    private static bool HasExecuteBit(UnixFileMode? mode) => mode?.HasFlag(UnixFileMode.UserExecute) == true;

    private static bool IsSound(ListedEntry? entry) =>
        entry is { Name.Length: > 0, Depth: > 0 }
        && Enum.IsDefined(entry.Kind)
        && (entry.Kind is EntryKind.File or EntryKind.Folder || entry.Target is { Length: > 0 });

    private List<ListedEntry> Walk(string pattern, Func<string, InputException> mistake)
    {
        try
        {
            return new FolderWalk(_folder!, StudyPath, mistake).List(pattern);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw mistake($"cannot list {UserText.Quote(pattern)}: {error.Message}");
        }
    }

    // A client of the API may send the files alone.
    private List<ListedEntry> ListCarried(string pattern)
    {
        var parts = Wildcard.NormalPartsOf(pattern);
        List<ListedEntry> entries = [];
        foreach (var name in _carried!.Keys.Where(name => !IsListing(name)).Order(StringComparer.Ordinal))
        {
            var path = Wildcard.NormalPartsOf(name);
            if (Wildcard.MatchedParts(parts, path) is { } matched)
                entries.Add(new(name, path.Length - matched + 1, EntryKind.File));
        }

        return entries;
    }
}
