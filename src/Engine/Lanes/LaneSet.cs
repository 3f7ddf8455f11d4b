using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>The lanes in which a comparison held, for <c>foreach</c>.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct LaneSet(Lanes mask)
{
    private uint _left = (uint)mask.ExtractMostSignificantBits();

    public readonly bool IsEmpty => _left == 0;

    public int Current { get; private set; }

    /// <summary>A mask of the first lanes. The indices are written out, since <c>Lanes.Indices</c> is a loop where it is emulated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes First(int count) =>
        Vector512.LessThan(Vector512.Create(0.0, 1, 2, 3, 4, 5, 6, 7), LaneMath.All(count));

    public readonly LaneSet GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (_left == 0)
            return false;
        Current = BitOperations.TrailingZeroCount(_left);
        _left &= _left - 1;
        return true;
    }
}
