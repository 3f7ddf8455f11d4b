namespace Dunlin.Engine;

/// <summary>
/// A rising map of values that is linear near an origin and logarithmic beyond a knee on either side. It lets a model
/// follow values that span many orders of magnitude.
/// </summary>
/// <param name="Origin">The value that becomes 0.</param>
/// <param name="Knee">The distance from the origin at which the slope has halved; infinite for no bend.</param>
internal readonly record struct Warp(double Origin, double Knee)
{
    private bool IsLinear => double.IsPositiveInfinity(Knee);

    public static Warp Linear(double origin) => new(origin, double.PositiveInfinity);

    public double Apply(double value)
    {
        var offset = value - Origin;
        if (IsLinear)
            return offset;

        // The series keeps the digits that the logarithm of a number near 1 would lose.
        var ratio = Math.Abs(offset) / Knee;
        var bent = ratio < 1e-5 ? ratio * (1 - (ratio / 2)) : LaneMath.Log(1 + ratio);
        return Math.CopySign(Knee * bent, offset);
    }

    /// <summary>The distance from the origin of the value that became a warped one.</summary>
    public double Undo(double warped)
    {
        if (IsLinear)
            return warped;
        var bent = Math.Min(100, Math.Abs(warped) / Knee);
        var ratio = bent < 1e-5 ? bent * (1 + (bent / 2)) : LaneMath.Exp(bent) - 1;
        return Math.CopySign(Knee * ratio, warped);
    }

    public double Slope(double value) => 1 / (1 + (Math.Abs(value - Origin) / Knee));

    /// <summary>The logarithm of the slope, by which likelihoods under different warps are made comparable.</summary>
    public double LogSlope(double value) => IsLinear ? 0 : LaneMath.Log(Slope(value));
}
