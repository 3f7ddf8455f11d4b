using Dunlin.Engine;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Shows, for each problem, how the algorithms compare and the best point that any found.</summary>
internal static class ResultsView
{
    public static void Print(StudyResults results)
    {
        Terminal.Line(
            $"{results.Study.Name}: {results.State}, {results.Done:N0} of {Terminal.Count(results.Study.TotalTrials, "trial")}"
        );
        var comparison = Comparison.Of(results);
        var compared = comparison?.Problems.ToDictionary(problem => problem.Problem) ?? [];
        foreach (var group in results.ByPairing.GroupBy(entry => entry.Pairing.ProblemName))
        {
            var problem = group.First().Pairing.Problem;
            Terminal.Heading($"{group.Key}: {Outline(problem)}");
            List<(string Algorithm, Summary Summary)> summaries =
            [
                .. group.Select(entry => (entry.Pairing.AlgorithmName, Summary.Of(problem, entry.Trials))),
            ];
            PrintSummaries(summaries);
            if (results.ReferenceOf(group.First().Pairing) is { } reference)
                FrontView.PrintMeasure(reference);
            if (compared.TryGetValue(group.Key, out var ranked))
                ComparisonView.Print(ranked);
            else if (summaries is [(_, { Margin: not null } only)])
                Terminal.Line($"Mean, with its 95% interval: {ComparisonView.Interval(only)}");
            if (results.Study.Trials > 1 && group.First().Pairing.Options.Stop.Target is not null)
                PrintSuccesses(group);
            List<(string Algorithm, FinishedTrial Trial)> trials =
            [
                .. group.SelectMany(entry => entry.Trials.Select(trial => (entry.Pairing.AlgorithmName, trial))),
            ];
            PrintFailures(trials.Select(entry => entry.Trial.Result));
            PrintBest(problem, [.. trials.Where(entry => entry.Trial.Result.Best is not null)]);
        }

        if (comparison is not null)
            ComparisonView.PrintOverall(comparison);
    }

    /// <summary>For a study that has stopped early, each problem's best point so far, of finished and unfinished trials alike.</summary>
    public static void PrintSoFar(StudyResults results)
    {
        var finished = results.ByPairing.SelectMany(entry =>
            entry.Trials.Select(trial => (entry.Pairing, Trial: trial))
        );
        var all = finished.Concat(
            results.Unfinished.Select(unfinished => (unfinished.Pairing, Trial: unfinished.SoFar))
        );
        foreach (
            var group in all.Where(entry => entry.Trial.Answer is not null).GroupBy(entry => entry.Pairing.ProblemName)
        )
        {
            Terminal.Heading($"{group.Key}, so far");
            PrintBest(
                group.First().Pairing.Problem,
                [.. group.Select(entry => (entry.Pairing.AlgorithmName, entry.Trial))]
            );
        }
    }

    /// <summary>The problem in a few words.</summary>
    public static string Outline(Problem problem) =>
        string.Join(
            ", ",
            problem.Objectives.Select(objective =>
                problem.HasSeveralObjectives ? $"{objective.Goal.Word()} {objective.Name}" : objective.Goal.Word()
            )
        )
        + $" over {Terminal.Count(problem.Variables.Count, "variable")}"
        + (
            problem.Constraints.Count(constraint => !constraint.IsImplied) is > 0 and var stated
                ? $", with {Terminal.Count(stated, "constraint")}"
                : ""
        );

    private static void PrintSummaries(List<(string Algorithm, Summary Summary)> rows)
    {
        var isAllFeasible = rows.All(row => row.Summary.Feasible == row.Summary.Trials);

        // The long names of a sweep take their room from the digits, so that a row still fits in 100 columns.
        var digits = Math.Clamp(7 - ((rows.Max(row => row.Algorithm.Length) - 18) / 4), 4, 7);
        Terminal.Table(
            ["algorithm", isAllFeasible ? "trials" : "feasible", "best", "mean", "median", "worst", "std"],
            [
                .. rows.Select(row =>
                    (string[])
                        [
                            row.Algorithm,
                            isAllFeasible ? $"{row.Summary.Trials}" : $"{row.Summary.Feasible} of {row.Summary.Trials}",
                            .. new[]
                            {
                                row.Summary.Best,
                                row.Summary.Mean,
                                row.Summary.Median,
                                row.Summary.Worst,
                            }.Select(statistic => SolutionView.Rounded(statistic, digits)),
                            SolutionView.Rounded(row.Summary.Std, digits: 4),
                        ]
                ),
            ],
            firstNumber: 1
        );
        if (!isAllFeasible)
            Terminal.Line("The statistics count feasible trials only.");
    }

    private static void PrintSuccesses(IEnumerable<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> entries)
    {
        Terminal.Line("");
        Terminal.Table(
            ["algorithm", "reached target", "rate", "mean iterations", "mean evaluations"],
            [
                .. entries.Select(entry =>
                {
                    var success = Success.Of(entry.Pairing, entry.Trials)!;
                    return (string[])
                        [
                            entry.Pairing.AlgorithmName,
                            $"{success.Count} of {entry.Trials.Count}",
                            SolutionView.Rounded(success.Rate, digits: 3),
                            SolutionView.Rounded(success.Iterations, digits: 6),
                            SolutionView.Rounded(success.Evaluations, digits: 7),
                        ];
                }),
            ],
            firstNumber: 1
        );
    }

    private static void PrintFailures(IEnumerable<TrialResult> results)
    {
        var reasons = results
            .SelectMany(result => result.Failures)
            .GroupBy(failure => failure.Reason)
            .Select(reason => (reason.Key, Count: reason.Sum(failure => failure.Count)));
        foreach (var (reason, count) in reasons.OrderByDescending(reason => reason.Count).Take(5))
            Terminal.Line($"{Terminal.Count(count, "evaluation")} failed: {reason}");
    }

    private static void PrintBest(Problem problem, List<(string Algorithm, FinishedTrial Trial)> trials)
    {
        if (trials.Count == 0)
            return;
        var (algorithm, trial) = trials.MinBy(entry => Figure.Order(problem, entry.Trial));
        var best = trial.Result.Best!;
        if (trial.Hypervolume is not null)
        {
            FrontView.Print(problem, algorithm, trial);
            PrintNoise(problem, trial);
            return;
        }

        var values = string.Join(", ", best.Values.Select(value => SolutionView.Rounded(value, digits: 10)));
        var title = best.IsFeasible ? "Best" : "No feasible point was found. Nearest";
        Terminal.Heading(
            $"{title}: {(best.IsUnsimulated() ? "not simulated" : values)} ({algorithm}, trial {trial.Trial})"
        );
        SolutionView.PrintPoint(problem, best);
        SolutionView.PrintOutputs(problem, trial.OutputsOfAnswer);
        PrintNoise(problem, trial);
        SolutionView.PrintViolations(problem, best);
        if (UnsimulatedNote.Of(trial.Result) is { } unsimulated)
            Terminal.Line(unsimulated);
        SolutionView.PrintDetails(trial.Details);
    }

    private static void PrintNoise(Problem problem, FinishedTrial trial)
    {
        if (NoiseNote.Of(problem, trial) is { } note)
            Terminal.Line(note);
    }
}
