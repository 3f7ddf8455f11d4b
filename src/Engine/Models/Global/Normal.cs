namespace Dunlin.Engine;

/// <summary>
/// The standard normal law, in logarithms that stay finite far into its tail (Ament et al., NeurIPS 2023).
/// </summary>
internal static class Normal
{
    private const double LogDensityAtZero = -0.9189385332046727;

    /// <summary>The logarithm of the chance of a value below z.</summary>
    public static double LogBelow(double z)
    {
        var tail = LogDensity(z) + LaneMath.Log(1 / (Math.Abs(z) + Continuation(Math.Abs(z))));
        return z <= 0 ? tail : LaneMath.Log(1 - LaneMath.Exp(tail));
    }

    /// <summary>The logarithm of the expected amount by which a normal value falls short of a level.</summary>
    public static double LogShortfall(double level, double mean, double deviation)
    {
        var z = Math.Clamp((level - mean) / deviation, -1e50, 1e50);
        var continuation = Continuation(Math.Abs(z));

        // φ(z) + z Φ(z) at -|z|, in a form that does not cancel.
        var tail = LogDensity(z) + LaneMath.Log(continuation / (Math.Abs(z) + continuation));
        return LaneMath.Log(deviation) + (z <= 0 ? tail : LaneMath.Log(z + LaneMath.Exp(tail)));
    }

    private static double LogDensity(double z) => LogDensityAtZero - (z * z / 2);

    /// <summary>
    /// The c in Mills' ratio 1 / (x + c), for x of at least 0. It is Laplace's continued fraction, cut off with an
    /// estimate of its rest, and is right to about four digits.
    /// </summary>
    private static double Continuation(double x)
    {
        const int Depth = 12;
        var rest = (Math.Sqrt((x * x) + (4 * Depth) + 2) - x) / 2;
        for (var level = Depth; level >= 1; level--)
            rest = level / (x + rest);
        return rest;
    }
}
