using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>The one number by which trials are summarised and compared: the best value, or with several objectives the hypervolume.</summary>
internal static class Figure
{
    /// <summary>A trial's figure in the user's own sign, or null if it found no feasible point.</summary>
    public static double? Of(FinishedTrial trial) => trial.Result.Best is { IsFeasible: true } ? trial.Value : null;

    /// <summary>1 if a lower figure is better, and -1 if a higher one is.</summary>
    public static double Sign(Problem problem) => problem.HasSeveralObjectives ? -1 : problem.Objectives[0].Sign;

    /// <summary>The figures of the trials that have one, in rising order.</summary>
    public static double[] Sorted(IEnumerable<FinishedTrial> trials) => [.. trials.Select(Of).OfType<double>().Order()];

    /// <summary>Sorts trials that have a point from the best to the worst.</summary>
    public static (bool IsUnsimulated, double Violation, double Cost) Order(Problem problem, FinishedTrial trial) =>
        (
            trial.Result.Best!.IsUnsimulated(),
            problem.Violations(trial.Result.Best!.Constraints).Sum(missed => missed.Amount),
            Sign(problem) * trial.Value ?? 0
        );
}
