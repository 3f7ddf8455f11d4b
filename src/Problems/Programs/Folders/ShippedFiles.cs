namespace Dunlin.Problems;

/// <summary>What a program finds in its folder, by place. A place is a path in that folder, with <c>/</c> between its parts.</summary>
internal sealed class ShippedFiles
{
    public OrderedDictionary<string, ShippedFile> Files { get; } = [];

    /// <summary>The folders that were listed, which may be empty, with their permissions.</summary>
    public OrderedDictionary<string, UnixFileMode?> Folders { get; } = [];

    /// <summary>The symbolic links, each with a relative path to something else in the folder.</summary>
    public OrderedDictionary<string, string> Links { get; } = [];

    public IEnumerable<(string Place, TemplateFile File)> Templates =>
        Files.Where(file => file.Value.Template is not null).Select(file => (file.Key, file.Value.Template!));

    /// <summary>Whether a path is absolute on any system, so that every member reads a study alike.</summary>
    public static bool IsAbsolute(string path) => path is ['/' or '\\', ..] or [_, ':', '/' or '\\', ..];

    /// <summary>The place that a relative path names, less any <c>..</c>.</summary>
    public static string PlaceOf(string path) =>
        string.Join('/', path.Split('/', '\\').Where(part => part is not ("" or "." or "..")));

    public bool Has(string place) => Files.ContainsKey(place) || Folders.ContainsKey(place) || Links.ContainsKey(place);

    /// <summary>Fills a fresh folder.</summary>
    public void CopyTo(string folder, double[] point, int? seed, ReusedCopies? copies = null)
    {
        string Prepared(string place)
        {
            var path = Path.Combine(folder, place);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return path;
        }

        // A folder must stay writable, or the program could not work there and it could not be removed.
        foreach (var (place, mode) in Folders)
        {
            var made = Directory.CreateDirectory(Path.Combine(folder, place));
            if (!OperatingSystem.IsWindows() && mode is { } own)
                made.UnixFileMode = own | ShippedFile.OwnerAll;
        }

        foreach (var (place, file) in Files)
        {
            if (file.IsLarge && copies is not null)
                copies.Lend(file, Prepared(place));
            else
                file.WriteTo(Prepared(place), point, seed);
        }

        // The links come last, so that nothing is written through one.
        foreach (var (place, target) in Links)
            File.CreateSymbolicLink(Prepared(place), target);
    }
}
