using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Says, in the terminal and in the report, why a trial's best point has no value.</summary>
internal static class UnsimulatedNote
{
    /// <summary>Whether a point has no values, because it breaks a constraint on the variables alone.</summary>
    public static bool IsUnsimulated(this Solution solution) => double.IsNaN(solution.Value);

    /// <summary>Null unless the best point was not simulated.</summary>
    public static string? Of(TrialResult result)
    {
        if (result.Best?.IsUnsimulated() != true)
            return null;
        return result.Failed == 0
            ? "This trial simulated nothing, because every point that it tried breaks a constraint on the variables alone."
            : "This point was not simulated, because it breaks a constraint on the variables alone.";
    }
}
