using Dunlin.Engine;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Shows a few points along the best front of a problem.</summary>
internal static class FrontView
{
    private const int MostPoints = 7,
        MostColumns = 7;

    public static void PrintMeasure(IReadOnlyList<double> reference) =>
        Terminal.Line(
            $"The figures are {(reference.Count > Hypervolume.MostExact ? "estimated " : "")}hypervolumes from the reference point "
                + $"({string.Join(", ", reference.Select(value => SolutionView.Rounded(value, digits: 6)))}); larger is better."
        );

    public static void Print(Problem problem, string algorithm, FinishedTrial trial)
    {
        var front = trial.Result.Front;
        var (shown, variables) = (
            Math.Min(MostPoints, front.Count),
            problem.Objectives.Count + problem.Variables.Count <= MostColumns ? problem.Variables : []
        );
        Terminal.Heading($"Best front: {Terminal.Count(front.Count, "point")} ({algorithm}, trial {trial.Trial})");
        Terminal.Table(
            [.. problem.Objectives.Select(objective => objective.Name), .. variables.Select(variable => variable.Name)],
            [
                .. Enumerable
                    .Range(0, shown)
                    .Select(row => front[row * (front.Count - 1) / Math.Max(1, shown - 1)])
                    .Select(point =>
                        (string[])
                            [
                                .. point.Values.Select(value => SolutionView.Rounded(value, digits: 6)),
                                .. variables.Zip(point.Point, SolutionView.Shown),
                            ]
                    ),
            ],
            firstNumber: 0
        );
        Terminal.Line($"{FrontTable.FileName} has every point of every front.");
    }
}
