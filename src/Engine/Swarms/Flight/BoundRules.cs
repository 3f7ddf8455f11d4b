using System.Runtime.CompilerServices;
using static Dunlin.Engine.Registers;

namespace Dunlin.Engine;

/// <summary>What happens to a coordinate that has left the box.</summary>
internal interface IBoundRule
{
    static abstract void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T>;
}

/// <summary>It stops at the wall, which frees particles that would otherwise stick there.</summary>
internal readonly struct StopAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T>
    {
        var held = Clamp(x, low, high);
        v &= T.Equal(held, x);
        x = held;
    }
}

/// <summary>It is held at the wall and keeps its velocity.</summary>
internal readonly struct ClampToBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T> => x = Clamp(x, low, high);
}

/// <summary>It bounces off the wall.</summary>
internal readonly struct ReflectAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T>
    {
        var wall = Clamp(x, low, high);
        v = T.Select(T.Equal(wall, x), v, -v);
        x = Clamp(wall + (wall - x), low, high);
    }
}

/// <summary>It is held at the wall and turns back at half its speed, as in Clerc's standard.</summary>
internal readonly struct ReboundAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T>
    {
        var wall = Clamp(x, low, high);
        (x, v) = (wall, T.Select(T.Equal(wall, x), v, v * T.All(-0.5)));
    }
}

/// <summary>It is drawn afresh.</summary>
internal readonly struct RedrawAtBound : IBoundRule
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T> =>
        x = T.Select(T.Equal(Clamp(x, low, high), x), x, T.Min(T.Fma(random.Uniform(), high - low, low), high));
}

/// <summary>It flies on.</summary>
internal readonly struct IgnoreBound : IBoundRule
{
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T>
    {
    }
}
