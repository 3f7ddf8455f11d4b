using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>The shapes of a wavelet mutation. None leaves [-1, 1], so no step passes a bound.</summary>
internal static class MotherWavelets
{
    // The root of e, and 2 / (sqrt(3) pi^(1/4)), which gives the Mexican hat an energy of 1.
    private const double GaussianScale = 1.6487212707001282,
        HatScale = 0.8673250705840776;

    private static readonly (string Name, Func<Lanes, Lanes> Shape)[] Shapes =
    [
        ("morlet", Morlet),
        ("mexican-hat", Hat),
        ("normalised-mexican-hat", z => Hat(z) * HatScale),
        ("gaussian", z => z * Bell(z) * -GaussianScale),
        ("meyer", Meyer),
    ];

    public static string[] Names => [.. Shapes.Select(wavelet => wavelet.Name)];

    public static Func<Lanes, Lanes> Named(string name) => Shapes.First(wavelet => wavelet.Name == name).Shape;

    // Where eight lanes take several registers, joining the parts between the steps would cost more than the steps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes Morlet(Lanes z)
    {
        if (Wide.IsNative)
            return Bell(z) * Cos(z * 5);
        foreach (ref var part in MemoryMarshal.Cast<Lanes, Vector<double>>(new Span<Lanes>(ref z)))
            part = Exp(part * part * -0.5) * Cos(part * 5);
        return z;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Bell(Lanes z) => Exp(z * z * -0.5);

    private static Lanes Hat(Lanes z) => (Lanes.One - (z * z)) * Bell(z);

    // The closed form of Vermehren and de Oliveira (2015), centred on its peak and divided by it.
    private static Lanes Meyer(Lanes z)
    {
        // It is 0/0 at some multiples of 3/8, so step off them.
        z = Select(
            Vector512.LessThan(Vector512.Abs(z - (Vector512.Round(z / 0.375) * 0.375)), All(1e-8)),
            z + All(2e-8),
            z
        );
        var sine = SinTurns(z * (2.0 / 3)) / 4;
        var slow = ((z * CosTurns(z / 3) / 3) - sine) / (z - (z * z * z * (16.0 / 9)));
        var fast = ((z * CosTurns(z * (4.0 / 3)) * (2.0 / 3)) + sine) / (z - (z * z * z * (64.0 / 9)));
        return Min(slow + fast, Lanes.One);
    }
}
