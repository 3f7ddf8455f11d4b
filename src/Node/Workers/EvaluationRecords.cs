using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>Converts between outcomes and the form in which evaluations are sent and journalled.</summary>
internal static class EvaluationRecords
{
    public static EvaluationRecord ToRecord(this Outcome outcome, long number, double[] point)
    {
        var record = new EvaluationRecord { Number = number, Point = { point } };
        if ((outcome.Failure ?? Outcome.NotFinite(outcome.Values, outcome.Constraints)) is { } failure)
        {
            record.Failure = failure;
            return record;
        }

        record.Values.Add(outcome.Values);
        record.Constraints.Add(outcome.Constraints);
        return record;
    }

    public static Outcome ToOutcome(this EvaluationRecord record) =>
        record.HasFailure ? Outcome.Failed(record.Failure) : new([.. record.Values], [.. record.Constraints]);
}
