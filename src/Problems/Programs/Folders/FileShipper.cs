using System.Security.Cryptography;
using System.Text;

namespace Dunlin.Problems;

/// <summary>Reads the files, folders and wildcards that a problem names, and gives each file its place.</summary>
/// <param name="resultFiles">
/// The places of the files that outputs are read from. One that is left from a run by hand must not travel, or it would
/// pass for the result whenever the program writes none.
/// </param>
internal sealed class FileShipper(IReadOnlySet<string> resultFiles)
{
    private static readonly MappingShape MovedKeys = new(
        StudyKey.Required("from", Shape.Text, "A file, a folder or a wildcard"),
        StudyKey.Required("into", Shape.Text, "The folder that gets each match under its own name, such as .")
    );

    private readonly Dictionary<string, (ListedEntry Link, StudyValue Item)> _outsideLinks = [];

    // Some systems ignore letter case, and none lets a file also be a folder.
    private readonly Dictionary<string, string> _namesByPlace = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _namesByParent = [];
    private readonly Dictionary<string, List<ShippedFile>> _copiesByName = [];

    public static Shape Item { get; } = Shape.Either(MovedKeys, Shape.Text);

    public ShippedFiles Shipped { get; } = new();

    /// <summary>Has an item of <c>files</c> travel.</summary>
    public void Add(StudyValue item)
    {
        if (item.IsMapping)
            AddListed(item.Allow(MovedKeys).Required("from"), IntoOf(item.Required("into")));
        else if (IsListed(item))
            AddListed(item, into: null);
        else if (AddNamed(item) is var file && resultFiles.Any(place => Shipped.Files.GetValueOrDefault(place) == file))
            item.Warn(
                $"an output is read from '{item.Written}', so its present numbers count if the program writes none; remove it from 'files', unless the program reads it too"
            );
    }

    /// <summary>Has an item of <c>templates</c> travel, and gives its files. One that travels already is filled in wherever it lies.</summary>
    public List<ShippedFile> AddTemplates(StudyValue item)
    {
        if (IsListed(item))
            return AddListed(item, into: null, takesCopies: true);
        return _copiesByName.GetValueOrDefault(Normal(item.ReadFile().Name)) ?? [AddNamed(item)];
    }

    /// <summary>Has one file travel, and gives its place.</summary>
    public string AddOne(StudyValue name)
    {
        var file = name.ReadFile();
        var path = file.PathIn("").Replace('\\', '/');
        var place = ShippedFiles.IsAbsolute(file.Name) ? Path.GetFileName(path) : path;
        if (!Shipped.Files.ContainsKey(place) && _namesByPlace.TryGetValue(place, out var other) && !IsLink(place))
            throw Collision(name, file.Name, other);
        Place(file, place, name);
        return place;
    }

    /// <summary>Puts what a link leads to in its place, if one of these items names the link.</summary>
    public void FollowNamedLinks(IEnumerable<StudyValue> items)
    {
        var named = items.Where(item => item.IsScalar).ToLookup(item => Normal(item.Written));
        while (
            _outsideLinks.FirstOrDefault(each => named.Contains(Normal(each.Value.Link.Name)))
                is ({ } place, var (link, _))
        )
        {
            var item = named[Normal(link.Name)].First();
            _outsideLinks.Remove(place);
            foreach (var entry in item.Files.List(item.Text(), item.Mistake))
                AddEntry(entry, PlaceOf(entry, into: ParentsOf(place).LastOrDefault("")), item);
        }
    }

    public void RefuseOutsideLinks()
    {
        if (_outsideLinks.Values.FirstOrDefault() is not ({ } link, var item))
            return;
        throw item.Mistake(
            $"'{link.Name}' is a link to '{link.Target}', which lies outside the folder; "
                + $"list '{link.Name}' under 'files' too to send what it leads to, or remove the link"
        );
    }

    // A study that has travelled cannot tell a folder from a missing file until it has looked.
    private static bool IsListed(StudyValue item)
    {
        var name = item.Text();
        return !item.NamesFile && (Wildcard.IsIn(name) || !item.Files.IsOnDisk || item.Files.HasFolderOnDisk(name));
    }

    private static string Normal(string name) => string.Join('/', Wildcard.NormalPartsOf(name));

    private static string IntoOf(StudyValue into) =>
        ShippedFiles.IsAbsolute(into.Text()) || Wildcard.PartsOf(into.Text()).Contains("..")
            ? throw into.MustBe("a path inside the program's folder", "write . for the folder itself")
            : into.Text();

    private static string PlaceOf(ListedEntry entry, string? into)
    {
        var fromMatch = string.Join('/', entry.Name.Split('/').TakeLast(entry.Depth));
        var keepsPath = into is null && !ShippedFiles.IsAbsolute(entry.Name);
        return ShippedFiles.PlaceOf(keepsPath ? entry.Name : $"{into}/{fromMatch}");
    }

    private static IEnumerable<string> ParentsOf(string place) =>
        Enumerable.Range(0, place.Length).Where(end => place[end] == '/').Select(end => place[..end]);

    private static InputException Collision(StudyValue item, string name, string other) =>
        item.Mistake(
            $"{UserText.Quote(name)} and {UserText.Quote(other)} would take the same place in the program's folder; rename one"
        );

    private bool IsLink(string place) => Shipped.Links.ContainsKey(place);

    private ShippedFile AddNamed(StudyValue item)
    {
        var file = Shipped.Files[AddOne(item)];
        file.IsExecutable = file.IsExecutable || item.Files.IsExecutable(item.Text(), item.Mistake);
        return file;
    }

    private List<ShippedFile> AddListed(StudyValue item, string? into, bool takesCopies = false)
    {
        var entries = item.Files.List(item.Text(), item.Mistake);
        if (entries.Count == 0 && !Wildcard.IsIn(item.Text()))
            return [Shipped.Files[AddOne(item)]];
        if (entries.Count == 0)
            throw item.Mistake(
                $"nothing matches {UserText.Quote(item.Text())}; give the wildcard relative to the study file, or remove it"
            );
        List<ShippedFile> files = [];
        var content = new StringBuilder();
        foreach (var entry in entries)
        {
            var place = PlaceOf(entry, into);
            var isResult = resultFiles.Contains(place) && entry.Kind != EntryKind.Link;
            if (isResult)
                item.Warn(
                    $"'{entry.Name}' does not travel, as an output is read from it; delete it, or list it under 'files' if the program reads it too"
                );
            if (place.Length == 0 || isResult)
                continue;
            var listed = takesCopies ? _copiesByName.GetValueOrDefault(Normal(entry.Name)) : null;
            var file = listed?[0] ?? AddEntry(entry, place, item);
            if (file is not null)
                files.AddRange(listed ?? [file]);

            // Folders are no part of the content, as the first run may add one for its results.
            if (entry.Kind != EntryKind.Folder)
                content.Append(place).Append('\0').Append(file?.Hash ?? entry.Target).Append('\0');
        }

        item.Digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content.ToString())));
        return files;
    }

    private ShippedFile? AddEntry(ListedEntry entry, string place, StudyValue item)
    {
        if (entry.Kind == EntryKind.File)
        {
            var file = Place(item.Files.Read(entry, item.Mistake), place, item);
            file.Mode = entry.Mode;
            return file;
        }

        // What the study has named by itself takes the place of a link.
        var isTaken = Shipped.Has(place) || _namesByParent.ContainsKey(place);
        if (entry.Kind == EntryKind.Folder)
        {
            if (Shipped.Files.TryGetValue(place, out var file))
                throw Collision(item, entry.Name, file.Source.Name);
            DropLinks(place);
            Shipped.Folders[place] = entry.Mode;
        }
        else if (entry.Kind == EntryKind.Link && !isTaken)
        {
            Shipped.Links[place] = entry.Target!;
        }
        else if (!isTaken)
        {
            _outsideLinks[place] = (entry, item);
        }

        return null;
    }

    private ShippedFile Place(StudyFile file, string place, StudyValue item)
    {
        if (Shipped.Files.TryGetValue(place, out var same))
            return same.Source.Bytes.AsSpan().SequenceEqual(file.Bytes)
                ? NoteCopy(file.Name, same)
                : throw Collision(item, file.Name, same.Source.Name);
        if (_namesByParent.TryGetValue(place, out var inner))
            throw Collision(item, file.Name, inner);
        foreach (var parent in ParentsOf(place))
        {
            if (Shipped.Files.TryGetValue(parent, out var outer))
                throw Collision(item, file.Name, outer.Source.Name);

            // The files behind the link would be missing from a folder that took its place.
            if (Shipped.Links.TryGetValue(parent, out var target))
                throw item.Mistake(
                    $"{UserText.Quote(file.Name)} lies behind '{parent}', which is a link to '{target}'; name the file by its own path"
                );
            _namesByParent[parent] = file.Name;
        }

        DropLinks(place);
        _namesByPlace[place] = file.Name;
        Shipped.Files[place] = new(file);
        return NoteCopy(file.Name, Shipped.Files[place]);
    }

    private ShippedFile NoteCopy(string name, ShippedFile copy)
    {
        _copiesByName[Normal(name)] = [.. _copiesByName.GetValueOrDefault(Normal(name)) ?? [], copy];
        return copy;
    }

    private void DropLinks(string place)
    {
        Shipped.Links.Remove(place);
        _outsideLinks.Remove(place);
    }
}
