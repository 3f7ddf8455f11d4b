using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dunlin.Engine;

/// <summary>
/// Mathematics that gives the same bits on every processor and operating system, which <see cref="Math"/> does not
/// promise. Each lane is computed on its own, so a point's neighbours never change its result.
/// </summary>
internal static partial class LaneMath
{
    /// <summary><paramref name="value"/> in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes All(double value) => Vector512.Create(value);

    /// <summary><c>a * b + c</c>, rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector512.FusedMultiplyAdd(a, b, c);

    /// <summary><c>a &lt; b ? a : b</c>. That is one instruction on x86; other processors treat NaN and -0 differently.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Min(Lanes a, Lanes b) =>
        Avx.IsSupported ? Vector512.MinNative(a, b) : Select(Vector512.LessThan(a, b), a, b);

    /// <summary><c>a &gt; b ? a : b</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Max(Lanes a, Lanes b) =>
        Avx.IsSupported ? Vector512.MaxNative(a, b) : Select(Vector512.GreaterThan(a, b), a, b);

    /// <summary><paramref name="value"/> held within the limits; NaN becomes <paramref name="low"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Clamp(Lanes value, Lanes low, Lanes high) => Min(Max(value, low), high);

    /// <summary><paramref name="yes"/> in the lanes where a comparison held, and <paramref name="no"/> in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Select(Lanes mask, Lanes yes, Lanes no) => Vector512.ConditionalSelect(mask, yes, no);
}
