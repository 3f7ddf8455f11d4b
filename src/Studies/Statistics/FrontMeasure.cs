using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Gives fronts their hypervolumes. All the fronts of a problem are measured from one point, or they could not be compared.</summary>
internal static class FrontMeasure
{
    /// <summary>The reference point of each problem that has one: its own, or one just beyond its feasible fronts.</summary>
    public static Dictionary<string, IReadOnlyList<double>?> References(
        IEnumerable<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> entries
    ) =>
        entries
            .Where(entry => entry.Pairing.Problem.HasSeveralObjectives)
            .GroupBy(entry => entry.Pairing.ProblemName)
            .ToDictionary(
                group => group.Key,
                group =>
                    group.First().Pairing.Reference
                    ?? Beyond(
                        group.First().Pairing.Problem,
                        [.. group.SelectMany(entry => entry.Trials).SelectMany(Feasible)]
                    )
            );

    public static FinishedTrial Measured(FinishedTrial trial, Problem problem, IReadOnlyList<double> reference) =>
        trial with
        {
            Hypervolume = Feasible(trial).Any() ? Hypervolume.Of(Feasible(trial), reference, problem.Objectives) : null,
        };

    private static IEnumerable<IReadOnlyList<double>> Feasible(FinishedTrial trial) =>
        trial.Result.Front.Where(point => point.IsFeasible).Select(point => point.Values);

    // The margin lets the ends of a front count.
    private static double[]? Beyond(Problem problem, List<IReadOnlyList<double>> points) =>
        points.Count == 0
            ? null
            :
            [
                .. problem.Objectives.Select(
                    (objective, index) =>
                    {
                        var (best, worst) = (
                            points.Min(point => objective.Sign * point[index]),
                            points.Max(point => objective.Sign * point[index])
                        );
                        var margin = worst > best ? (worst / 10) - (best / 10) : Math.Max(1, Math.Abs(worst) / 10);
                        return objective.Sign
                            * Math.Min(double.MaxValue, Math.Max(worst + margin, Math.BitIncrement(worst)));
                    }
                ),
            ];
}
