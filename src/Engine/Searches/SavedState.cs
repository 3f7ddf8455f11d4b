using System.Runtime.InteropServices;

namespace Dunlin.Engine;

/// <summary>
/// Saves or restores state through one list of fields, so that the two directions cannot drift apart.
/// Numbers are copied as they lie in memory, which is little-endian wherever Dunlin runs.
/// </summary>
public sealed class SavedState
{
    private readonly Stream _stream;

    internal SavedState(Stream stream, bool isRestoring) => (_stream, IsRestoring) = (stream, isRestoring);

    internal bool IsRestoring { get; }

    /// <summary>How many bytes have been saved or restored.</summary>
    internal long Length { get; private set; }

    /// <summary>Saves a value, or overwrites it with the saved one.</summary>
    public void Sync<T>(ref T value)
        where T : unmanaged => Sync(new Span<T>(ref value));

    internal void Sync<T>(Span<T> values)
        where T : unmanaged
    {
        Length += MemoryMarshal.AsBytes(values).Length;
        if (IsRestoring)
            _stream.ReadExactly(MemoryMarshal.AsBytes(values));
        else
            _stream.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>Saves an array whose length never changes, or overwrites it.</summary>
    public void Sync<T>(T[] values)
        where T : unmanaged => Sync(values.AsSpan());

    /// <summary>Saves a list, or overwrites it and its length.</summary>
    public void Sync<T>(List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, SyncCount(values.Count));
        Sync(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Saves a list of candidates, or overwrites it.</summary>
    public void Sync(List<Candidate> candidates)
    {
        CollectionsMarshal.SetCount(candidates, SyncCount(candidates.Count));
        for (var index = 0; index < candidates.Count; index++)
        {
            var score = candidates[index].Score;
            Sync(ref score);
            candidates[index] = new(SyncRow(candidates[index].Position), score)
            {
                Constraints = SyncRow(candidates[index].Constraints),
                Costs = SyncRow(candidates[index].Costs),
            };
        }
    }

    internal void Sync(LaneMatrix matrix) => Sync(matrix.Cells);

    internal void Sync(ref string text)
    {
        List<char> letters = [.. text];
        Sync(letters);
        text = new string(CollectionsMarshal.AsSpan(letters));
    }

    /// <summary>Saves the length of what follows, or returns the saved one.</summary>
    internal int SyncCount(int count)
    {
        Sync(ref count);
        if (IsRestoring && (count < 0 || count > _stream.Length))
            throw new InvalidDataException("the saved state is damaged");
        return count;
    }

    /// <summary>Saves a list, or overwrites it.</summary>
    /// <param name="items">The list.</param>
    /// <param name="syncItem">Saves an item and returns it. In restoring it is given null, and returns the saved one.</param>
    internal void Sync<T>(List<T> items, Func<T?, T> syncItem)
    {
        var count = SyncCount(items.Count);
        if (IsRestoring)
            items.Clear();
        for (var index = 0; index < count; index++)
        {
            if (IsRestoring)
                items.Add(syncItem(default));
            else
                syncItem(items[index]);
        }
    }

    /// <summary>Saves a row of any length and returns it, or returns the saved one.</summary>
    internal double[] SyncRow(double[]? row)
    {
        var length = SyncCount(row?.Length ?? 0);
        Sync(row = IsRestoring ? new double[length] : row!);
        return row;
    }
}
