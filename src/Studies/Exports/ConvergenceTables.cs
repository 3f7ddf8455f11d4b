using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Writes how the best feasible value of each trial came about, as CSV.</summary>
internal static class ConvergenceTables
{
    /// <summary>A row for each milestone, as it was recorded.</summary>
    public static void WriteHistory(StudyResults results, Stream stream)
    {
        using var csv = new CsvRows(stream, ["problem", "algorithm", "trial", "evaluations", "value"]);
        foreach (var (pairing, trials) in results.ByPairing)
        {
            foreach (
                var (trial, milestone) in trials.SelectMany(
                    trial => trial.Result.History,
                    (trial, milestone) => (trial.Trial, milestone)
                )
            )
                csv.Text(pairing.ProblemName)
                    .Text(pairing.AlgorithmName)
                    .Count(trial)
                    .Count(milestone.Evaluations)
                    .Number(milestone.Value)
                    .EndRow();
        }
    }

    /// <summary>
    /// IOHanalyzer's columns, in the order in which its upload form picks them. It fills a count that a run lacks with
    /// that run's final best, which would flatter it, so all runs of a problem get a row at the same counts.
    /// </summary>
    public static void WriteIoh(StudyResults results, Stream stream)
    {
        using var csv = new CsvRows(stream, ["evaluations", "value", "function", "algorithm", "dimension", "run"]);
        foreach (var problem in results.ByPairing.GroupBy(entry => entry.Pairing.ProblemName))
        {
            var runs = problem
                .SelectMany(entry => entry.Trials, (entry, trial) => (entry.Pairing, trial.Trial, trial.Result))
                .Where(run => run.Result.History.Count > 0)
                .ToList();
            List<long> counts =
                runs.Count == 0
                    ? []
                    :
                    [
                        .. Grid(
                            runs.Max(run => run.Result.History[0].Evaluations),
                            runs.Max(run => run.Result.Evaluations)
                        ),
                    ];
            foreach (var (pairing, trial, result) in runs)
            {
                foreach (var count in counts)
                    csv.Count(count)
                        .Number(BestAt(result.History, count))
                        .Text(pairing.ProblemName)
                        .Text(pairing.AlgorithmName)
                        .Count(pairing.Problem.Variables.Count)
                        .Count(trial)
                        .EndRow();
            }
        }
    }

    private static double BestAt(IReadOnlyList<Milestone> history, long evaluations) =>
        history.Last(milestone => milestone.Evaluations <= evaluations).Value;

    private static IEnumerable<long> Grid(long first, long last)
    {
        for (var count = first; count < last; count += (count / 8) + 1)
            yield return count;
        yield return last;
    }
}
