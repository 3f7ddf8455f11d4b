using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dunlin.Engine;

/// <summary>Rows of numbers, stored in blocks of eight rows, column by column: a vector holds one column of a block.</summary>
internal sealed class LaneMatrix
{
    private const int CacheLine = 64;
    private readonly double[] _cells;
    private int _start;

    public LaneMatrix(int rows, int columns)
    {
        (Blocks, Columns) = (BlocksFor(rows), columns);
        _cells = new double[checked(((Blocks * columns) + 1) * 8)];
        _start = AlignedStart();
    }

    public int Blocks { get; }

    public int Columns { get; }

    public Span<double> Cells => _cells.AsSpan(_start, Blocks * Columns * 8);

    public Span<Lanes> this[int block]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            // One check, where slicing and casting would make four: this is called a dozen times for each block.
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)block, (uint)Blocks, nameof(block));
            ref var first = ref Unsafe.Add(
                ref MemoryMarshal.GetArrayDataReference(_cells),
                (nuint)(uint)(_start + (block * Columns * 8))
            );
            return MemoryMarshal.CreateSpan(ref Unsafe.As<double, Lanes>(ref first), Columns);
        }
    }

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _cells[_start + ((((row >> 3) * Columns) + column) * 8) + (row & 7)];
    }

    public static int BlocksFor(int rows) => (rows + 7) >> 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(Span<Lanes> block, int column, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref block[column]), lane & 7);

    public static void Read(ReadOnlySpan<Lanes> block, int lane, Span<double> row)
    {
        var cells = MemoryMarshal.Cast<Lanes, double>(block);
        for (var column = 0; column < row.Length; column++)
            row[column] = cells[(column * 8) + lane];
    }

    public void Read(int row, Span<double> values) => Read(this[row >> 3], row & 7, values);

    public double[] Row(int row)
    {
        var values = Columns == 0 ? [] : new double[Columns];
        Read(row, values);
        return values;
    }

    public void Write(int row, ReadOnlySpan<double> values)
    {
        var block = this[row >> 3];
        for (var column = 0; column < values.Length; column++)
            At(block, column, row) = values[column];
    }

    public void CopyRow(int row, LaneMatrix source, int sourceRow)
    {
        Span<Lanes> to = this[row >> 3],
            from = source[sourceRow >> 3];
        for (var column = 0; column < to.Length; column++)
            At(to, column, row) = At(from, column, sourceRow);
    }

    /// <summary>Copies the rows of one block that a mask picks from a matrix of the same shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(int block, LaneMatrix source, Lanes mask)
    {
        var to = this[block];
        var from = source[block][..to.Length];
        for (var column = 0; column < to.Length; column++)
            to[column] = Registers.Blend(mask, from[column], to[column]);
    }

    /// <summary>
    /// Puts the vectors back on cache lines after the garbage collector has moved them. This affects speed alone;
    /// pinning instead would make every short trial pay for full collections.
    /// </summary>
    public void Realign()
    {
        var start = AlignedStart();
        if (start == _start)
            return;
        Cells.CopyTo(_cells.AsSpan(start));
        _start = start;
    }

    private unsafe int AlignedStart() =>
        (int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_cells)) & (CacheLine - 1))
        / sizeof(double);
}
