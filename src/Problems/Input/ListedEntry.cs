namespace Dunlin.Problems;

internal enum EntryKind
{
    File,
    Folder,

    /// <summary>A symbolic link to something in the same listed folder.</summary>
    Link,

    /// <summary>A symbolic link that leaves the listed folder, and that has not been followed.</summary>
    OutsideLink,
}

/// <summary>One of the things that a folder or a wildcard in a study stands for.</summary>
/// <param name="Name">Its path as the study would write it, with <c>/</c> between the parts.</param>
/// <param name="Depth">How many of the last parts of that path begin at the file or folder that was matched.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Mode">Its Unix permissions, or null if they are not known.</param>
/// <param name="Target">Where a link leads.</param>
internal sealed record ListedEntry(
    string Name,
    int Depth,
    EntryKind Kind,
    UnixFileMode? Mode = null,
    string? Target = null
);
