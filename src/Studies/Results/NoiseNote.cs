using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Says, in the terminal and in the report, how far to trust the value of a noisy problem.</summary>
internal static class NoiseNote
{
    /// <summary>Null unless the problem is noisy and the trial has a value.</summary>
    public static string? Of(Problem problem, FinishedTrial trial)
    {
        if (!problem.IsNoisy || trial.Result.Best?.IsUnsimulated() == true)
            return null;
        if (problem.HasSeveralObjectives)
            return "The problem is noisy, and these values are not estimated from repeats, so they may be too good.";
        return trial.StandardError is { } error
            ? $"The value is a mean of repeats, with a standard error of {Markup.Number(error, digits: 3)}."
            : "The problem is noisy, and this value is not estimated from repeats, so it may be too good.";
    }
}
