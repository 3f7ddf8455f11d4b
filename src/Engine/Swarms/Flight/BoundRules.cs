using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>What happens to a coordinate that has left the box.</summary>
internal interface IBoundRule
{
    static abstract void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random);
}

/// <summary>It stops at the wall, which frees particles that would otherwise stick there.</summary>
internal readonly struct StopAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random)
    {
        var held = Clamp(x, low, high);
        v &= Vector512.Equals(held, x);
        x = held;
    }
}

/// <summary>It is held at the wall and keeps its velocity.</summary>
internal readonly struct ClampToBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random) => x = Clamp(x, low, high);
}

/// <summary>It bounces off the wall.</summary>
internal readonly struct ReflectAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random)
    {
        var wall = Clamp(x, low, high);
        v = Select(Vector512.Equals(wall, x), v, -v);
        x = Clamp(wall + (wall - x), low, high);
    }
}

/// <summary>It is held at the wall and turns back at half its speed, as in Clerc's standard.</summary>
internal readonly struct ReboundAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random)
    {
        var wall = Clamp(x, low, high);
        (x, v) = (wall, Select(Vector512.Equals(wall, x), v, v * -0.5));
    }
}

/// <summary>It is drawn afresh.</summary>
internal readonly struct RedrawAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random) =>
        x = Select(Vector512.Equals(Clamp(x, low, high), x), x, Min(Fma(random.Uniform(), high - low, low), high));
}

/// <summary>It flies on.</summary>
internal readonly struct IgnoreBound : IBoundRule
{
    public static void Apply(ref Lanes x, ref Lanes v, Lanes low, Lanes high, ref LaneRandom random)
    {
    }
}
