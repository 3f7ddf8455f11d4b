namespace Dunlin.Engine;

/// <summary>
/// Functions that give the same bits on every processor and operating system, which those of <see cref="Math"/> do not
/// promise. They are the ones that a study's formulas use. Arithmetic and <see cref="Math.Sqrt"/> are the same everywhere as they stand.
/// </summary>
public static class PortableMath
{
    /// <summary>e to the power of x.</summary>
    public static double Exp(double x) => LaneMath.Exp(x);

    /// <summary>The natural logarithm.</summary>
    public static double Log(double x) => LaneMath.Log(x);

    /// <summary>The logarithm to base 2.</summary>
    public static double Log2(double x) => LaneMath.Log2(x);

    /// <summary>The logarithm to base 10.</summary>
    public static double Log10(double x) => LaneMath.Log10(x);

    /// <summary>x to the power of y.</summary>
    public static double Pow(double x, double y) => LaneMath.Pow(x, y);

    /// <summary>The cube root.</summary>
    public static double Cbrt(double x) => LaneMath.Cbrt(x);

    /// <summary>The sine of an angle in radians.</summary>
    public static double Sin(double x) => LaneMath.Sin(x);

    /// <summary>The cosine of an angle in radians.</summary>
    public static double Cos(double x) => LaneMath.Cos(x);

    /// <summary>The tangent of an angle in radians.</summary>
    public static double Tan(double x) => LaneMath.Tan(x);

    /// <summary>The angle whose sine is x.</summary>
    public static double Asin(double x) => LaneMath.Asin(x);

    /// <summary>The angle whose cosine is x.</summary>
    public static double Acos(double x) => LaneMath.Acos(x);

    /// <summary>The angle whose tangent is x.</summary>
    public static double Atan(double x) => LaneMath.Atan(x);

    /// <summary>The angle of the point (x, y).</summary>
    public static double Atan2(double y, double x) => LaneMath.Atan2(y, x);

    /// <summary>The hyperbolic sine.</summary>
    public static double Sinh(double x) => LaneMath.Sinh(x);

    /// <summary>The hyperbolic cosine.</summary>
    public static double Cosh(double x) => LaneMath.Cosh(x);

    /// <summary>The hyperbolic tangent.</summary>
    public static double Tanh(double x) => LaneMath.Tanh(x);
}
