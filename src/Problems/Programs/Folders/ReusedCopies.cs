using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>
/// One slot's copies of large files. A copy that the program has left untouched moves on to the next folder, so a mesh is
/// copied once for each slot. A hard link would save that copy too, but a program that wrote to it would spoil every other
/// evaluation.
/// </summary>
internal sealed class ReusedCopies : IDisposable
{
    // A write then changes the file's time even where the clock of the file system is coarse.
    private static readonly TimeSpan Backdating = TimeSpan.FromMinutes(1);

    private readonly Dictionary<ShippedFile, string> _spares = [];
    private readonly List<(ShippedFile File, string Path, FileStamp Stamp)> _lent = [];
    private string? _folder;

    public void Lend(ShippedFile file, string path)
    {
        if (_spares.Remove(file, out var spare) && File.Exists(spare))
        {
            File.Move(spare, path);
        }
        else
        {
            file.WriteTo(path, point: [], seed: null);
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow - Backdating);
        }

        if (FileStamp.Of(path) is { } stamp)
            _lent.Add((file, path, stamp));
    }

    /// <summary>Takes the untouched copies out of a folder whose program has ended.</summary>
    public void TakeBack()
    {
        foreach (var (index, (file, path, stamp)) in _lent.Index())
        {
            try
            {
                if (FileStamp.Of(path) != stamp)
                    continue;
                var spare = Path.Combine(_folder ??= Scratch.NewFolder(), Invariant($"{index}"));
                File.Move(path, spare);
                _spares[file] = spare;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The next evaluation gets a new copy.
            }
        }

        _lent.Clear();
    }

    public void Dispose()
    {
        if (_folder is not null)
            Scratch.Remove(_folder);
    }
}
