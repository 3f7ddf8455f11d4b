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

/// <summary>
/// The bits of <see cref="StopAtBound"/> for less, in a cube round the origin, which is the box of most benchmarks. Few moves reach a
/// wall, so a kernel may only note the farthest coordinate, and come back to stop the particles if that is not inside.
/// </summary>
internal readonly struct StopInCube : IBoundRule
{
    // Within these sizes the speed limit is above 0 and every position and velocity stays finite.
    public static bool Suits(Swarm swarm) =>
        swarm.High[0] is > 1e-100 and < 1e100
        && swarm.High.All(high => high == swarm.High[0])
        && swarm.Low.All(low => low == -swarm.High[0]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T x, ref T v, T low, T high, ref Xoshiro<T> random)
        where T : struct, IRegister<T> => StopAtBound.Apply(ref x, ref v, low, high, ref random);

    /// <summary>Applies the rule to every coordinate of some lanes of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Apply<T>(ref T positions, ref T velocities, int dimension, T wall)
        where T : struct, IRegister<T>
    {
        Xoshiro<T> unused = default;
        for (nint cell = 0; cell < dimension * (nint)Unsafe.SizeOf<Lanes>(); cell += Unsafe.SizeOf<Lanes>())
            Apply(
                ref Unsafe.AddByteOffset(ref positions, cell),
                ref Unsafe.AddByteOffset(ref velocities, cell),
                -wall,
                wall,
                ref unused
            );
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
        where T : struct, IRegister<T> { }
}
