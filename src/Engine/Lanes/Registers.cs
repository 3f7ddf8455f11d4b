using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dunlin.Engine;

/// <summary>What kernels on an <see cref="IRegister{T}"/> share.</summary>
internal static class Registers
{
    /// <summary>The lanes from <paramref name="first"/> on, counted through the vectors that follow <paramref name="lanes"/>. No bound is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T Part<T>(ref Lanes lanes, nint first)
        where T : struct, IRegister<T> =>
        ref Unsafe.As<double, T>(ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), first));

    /// <summary><see cref="LaneMath.Select(Lanes, Lanes, Lanes)"/> for a mask of whole lanes, in a third of the instructions where it is emulated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Blend(Lanes mask, Lanes yes, Lanes no) =>
        Wide.IsNative || !Avx.IsSupported
            ? Vector512.ConditionalSelect(mask, yes, no)
            : Vector512.Create(
                Avx.BlendVariable(no.GetLower(), yes.GetLower(), mask.GetLower()),
                Avx.BlendVariable(no.GetUpper(), yes.GetUpper(), mask.GetUpper())
            );

    /// <inheritdoc cref="LaneMath.Clamp"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Clamp<T>(T value, T low, T high)
        where T : struct, IRegister<T> => T.Min(T.Max(value, low), high);
}
