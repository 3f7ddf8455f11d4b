using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Dunlin.Studies;

/// <summary>
/// The only use of MathNet, which therefore loads only when a study has trials to compare.
/// It calls the platform's exp and log, whose last bits differ between machines, so all that it gives is rounded.
/// </summary>
internal static class Distributions
{
    /// <summary>Half the width of a 95% confidence interval, in standard errors.</summary>
    public static double StudentCritical(int freedom) => Rounded(StudentT.InvCDF(0, 1, freedom, 0.975));

    // Tails are computed directly, since one minus the rest would lose those below 1e-16.
    public static double StudentTails(double t, double freedom) =>
        Rounded(SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + (t * t))));

    public static double NormalTails(double z) => Rounded(SpecialFunctions.Erfc(z / Math.Sqrt(2)));

    public static double ChiSquaredTail(double statistic, int freedom) =>
        Rounded(SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2));

    /// <summary>To six significant digits.</summary>
    public static double Rounded(double value) =>
        double.Parse(value.ToString("e5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
