namespace Dunlin.Engine;

public sealed partial class Search
{
    /// <summary>
    /// The outcome of a point that is known already, or null. A driver gives it to <see cref="Accept"/> in place of
    /// evaluating the point.
    /// </summary>
    internal Outcome? KnownOutcome(double[] point) => _options.Known?.OutcomeAt(point);

    /// <summary>Takes in the known points before any evaluation. They may already meet the target, or cover the space.</summary>
    private void BeginFrom(KnownOutcomes known)
    {
        _ledger.BeginFrom(known.Best, _options.Spent);
        if (_coverage is not null)
        {
            foreach (var point in known.Points)
                _coverage.Enter(point);
        }

        if (!_ledger.Score.IsFailure || Evaluations > 0)
            _stopped = StopReasonNow();
    }

    /// <summary>Evaluates the points of a block that are not known, each with the noise that it would have had anyway.</summary>
    private void EvaluateUnknown(in PointBlock block, ulong noiseKey, KnownOutcomes known)
    {
        var points = new double[block.Count][];
        for (var lane = 0; lane < points.Length; lane++)
        {
            points[lane] = new double[_problem.Variables.Count];
            block.Read(lane, points[lane]);
        }

        var outcomes = Array.ConvertAll(points, known.OutcomeAt);
        if (Array.TrueForAll(outcomes, outcome => outcome is null))
        {
            _problem.Evaluate(block);
            return;
        }

        for (var lane = 0; lane < points.Length; lane++)
            block.Write(lane, outcomes[lane] ?? _problem.Evaluate([points[lane]], noiseKey + (ulong)lane)[0]);
    }

    // Encoding and decoding may change the last digit of a point that auto was handed, and it would then be evaluated anew.
    private void RestoreKnownPoint(Batch batch, int row)
    {
        if (!_context.Space.IsPlain && _options.Known?.BestDecodedAs(batch.Points.Row(row)) is { } point)
            batch.Points.Write(row, point);
    }
}
