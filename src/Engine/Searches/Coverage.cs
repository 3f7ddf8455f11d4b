namespace Dunlin.Engine;

/// <summary>Which points of a small discrete space have been evaluated.</summary>
internal sealed class Coverage(SearchSpace space)
{
    public const int MostPoints = 1 << 20;
    private readonly ulong[] _seen = new ulong[((int)space.Size + 63) / 64];
    private int _count;

    public bool IsComplete => _count == space.Size;

    public void Enter(Batch batch, int rows)
    {
        for (var row = 0; row < rows; row++)
            Enter(batch.Points.Row(row));
    }

    public void Enter(double[] point)
    {
        var index = space.IndexOf(point);
        ref var word = ref _seen[index >> 6];
        _count += (int)(~word >> (int)(index & 63)) & 1;
        word |= 1UL << (int)(index & 63);
    }

    public void Sync(SavedState state)
    {
        state.Sync(_seen);
        state.Sync(ref _count);
    }
}
