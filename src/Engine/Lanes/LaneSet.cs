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
