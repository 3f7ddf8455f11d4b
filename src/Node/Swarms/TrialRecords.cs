using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Converts between finished trials and the form in which they are sent and stored.</summary>
internal static class TrialRecords
{
    public static TrialRecord ToRecord(this FinishedTrial trial) =>
        new()
        {
            Trial = trial.Trial,
            Best = trial.Result.Best is { } best ? ToRecord(best) : null,
            Front = { trial.Result.Front.Select(ToRecord) },
            Evaluations = trial.Result.Evaluations,
            Iterations = trial.Result.Iterations,
            Stopped = trial.Result.Stopped.ToString(),
            Failures =
            {
                trial.Result.Failures.Select(failure => new FailureRecord
                {
                    Reason = failure.Reason,
                    Count = failure.Count,
                }),
            },
            HistoryEvaluations = { trial.Result.History.Select(milestone => milestone.Evaluations).ToArray() },
            HistoryValues = { trial.Result.History.Select(milestone => milestone.Value).ToArray() },
            Details = trial.Details,
        };

    public static FinishedTrial ToTrial(this TrialRecord record) =>
        new(
            record.Trial,
            new()
            {
                Best = record.Best is { } best ? ToSolution(best) : null,
                Front = [.. record.Front.Select(ToSolution)],
                Evaluations = record.Evaluations,
                Iterations = record.Iterations,
                Stopped = Enum.Parse<StopReason>(record.Stopped),
                Failures = [.. record.Failures.Select(failure => new FailureCount(failure.Reason, failure.Count))],
                History = record.History(),
            },
            record.Details
        );

    public static IReadOnlyList<Milestone> History(this TrialRecord record) =>
        record
            .HistoryEvaluations.Select((evaluations, index) => new Milestone(evaluations, record.HistoryValues[index]))
            .ToArray();

    public static SolutionRecord ToRecord(Solution solution)
    {
        var record = new SolutionRecord
        {
            Point = { solution.Point },
            Values = { solution.Values },
            Constraints = { solution.Constraints },
            Feasible = solution.IsFeasible,
        };
        if (solution.StandardError is { } error)
            record.StandardError = error;
        return record;
    }

    private static Solution ToSolution(SolutionRecord record) =>
        new(record.Point, record.Values, record.Constraints, record.Feasible)
        {
            StandardError = record.HasStandardError ? record.StandardError : null,
        };
}
