using Dunlin.Engine;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Shows, for each problem, how the algorithms compare and the best point that any found.</summary>
internal static class ResultsView
{
    public static void Print(StudyResults results)
    {
        Terminal.Line($"{results.Study.Name}: {results.State}, {results.Done:N0} of {Terminal.Count(results.Study.TotalTrials, "trial")}");
        foreach (var group in results.ByPairing.GroupBy(entry => entry.Pairing.ProblemName))
        {
            var problem = group.First().Pairing.Problem;
            Terminal.Heading($"{group.Key}: {Outline(problem)}");
            PrintComparison([.. group.Select(entry => (entry.Pairing.AlgorithmName, Summary.Of(problem, entry.Trials)))]);
            List<(string Algorithm, FinishedTrial Trial)> trials = [.. group.SelectMany(entry => entry.Trials.Select(trial => (entry.Pairing.AlgorithmName, trial)))];
            PrintFailures(trials.Select(entry => entry.Trial.Result));
            PrintBest(problem, [.. trials.Where(entry => entry.Trial.Result.Best is not null)]);
        }
    }

    /// <summary>The problem in a few words.</summary>
    public static string Outline(Problem problem) =>
        $"{(problem.Objectives[0].Goal == Goal.Maximize ? "maximize" : "minimize")} over {Terminal.Count(problem.Variables.Count, "variable")}" +
        (problem.Constraints.Count(constraint => !constraint.IsImplied) is > 0 and var stated ? $", with {Terminal.Count(stated, "constraint")}" : "");

    private static void PrintComparison(List<(string Algorithm, Summary Summary)> rows)
    {
        var isAllFeasible = rows.All(row => row.Summary.Feasible == row.Summary.Trials);
        Terminal.Table(["algorithm", isAllFeasible ? "trials" : "feasible", .. Summary.Names], [.. rows.Select(row => (string[])
        [
            row.Algorithm,
            isAllFeasible ? $"{row.Summary.Trials}" : $"{row.Summary.Feasible} of {row.Summary.Trials}",
            .. row.Summary.Statistics.SkipLast(1).Select(statistic => SolutionView.Rounded(statistic, digits: 7)),
            SolutionView.Rounded(row.Summary.Std, digits: 4),
        ])], firstNumber: 1);
        if (!isAllFeasible)
            Terminal.Line("The statistics count feasible trials only.");
    }

    private static void PrintFailures(IEnumerable<TrialResult> results)
    {
        var reasons = results.SelectMany(result => result.Failures).GroupBy(failure => failure.Reason)
            .Select(reason => (reason.Key, Count: reason.Sum(failure => failure.Count)));
        foreach (var (reason, count) in reasons.OrderByDescending(reason => reason.Count).Take(5))
            Terminal.Line($"{Terminal.Count(count, "evaluation")} failed: {reason}");
    }

    private static void PrintBest(Problem problem, List<(string Algorithm, FinishedTrial Trial)> trials)
    {
        if (trials.Count == 0)
            return;
        var (algorithm, trial) = trials.MinBy(entry => Rank(problem, entry.Trial.Result.Best!));
        var best = trial.Result.Best!;
        Terminal.Heading($"{(best.IsFeasible ? "Best" : "No feasible point was found. Nearest")}: {SolutionView.Rounded(best.Value, digits: 10)} ({algorithm}, trial {trial.Trial})");
        SolutionView.PrintPoint(problem, best);
        SolutionView.PrintViolations(problem, best);
        SolutionView.PrintDetails(trial.Details);
    }

    private static (double Violation, double Cost) Rank(Problem problem, Solution solution) =>
        (problem.Violations(solution.Constraints).Sum(missed => missed.Amount), problem.Objectives[0].Sign * solution.Value);
}
