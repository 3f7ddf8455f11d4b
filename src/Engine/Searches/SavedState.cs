using System.Runtime.InteropServices;

namespace Dunlin.Engine;

/// <summary>
/// Saves or restores state through one list of fields, so that the two directions cannot drift apart.
/// Numbers are copied as they lie in memory, which is little-endian wherever Dunlin runs.
/// </summary>
internal sealed class SavedState
{
    private readonly Stream _stream;

    public SavedState(Stream stream, bool isRestoring) => (_stream, IsRestoring) = (stream, isRestoring);

    public bool IsRestoring { get; }

    /// <summary>How many bytes have been saved or restored.</summary>
    public long Length { get; private set; }

    public void Sync<T>(ref T value)
        where T : unmanaged => Sync(new Span<T>(ref value));

    public void Sync<T>(Span<T> values)
        where T : unmanaged
    {
        Length += MemoryMarshal.AsBytes(values).Length;
        if (IsRestoring)
            _stream.ReadExactly(MemoryMarshal.AsBytes(values));
        else
            _stream.Write(MemoryMarshal.AsBytes(values));
    }

    public void Sync<T>(T[] values)
        where T : unmanaged => Sync(values.AsSpan());

    public void Sync<T>(List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, SyncCount(values.Count));
        Sync(CollectionsMarshal.AsSpan(values));
    }

    public void Sync(LaneMatrix matrix) => Sync(matrix.Cells);

    public void Sync(ref string text)
    {
        List<char> letters = [.. text];
        Sync(letters);
        text = new string(CollectionsMarshal.AsSpan(letters));
    }

    /// <summary>Saves the length of what follows, or returns the saved one.</summary>
    public int SyncCount(int count)
    {
        Sync(ref count);
        if (IsRestoring && (count < 0 || count > _stream.Length))
            throw new InvalidDataException("the saved state is damaged");
        return count;
    }
}
