namespace Dunlin.Engine;

public sealed partial class Search
{
    /// <summary>
    /// The outcome of a point that is known already, or that breaks a stated constraint; or null. A driver gives it to
    /// <see cref="Accept"/> in place of evaluating the point. Under noise a repeat must be a new evaluation.
    /// </summary>
    internal Outcome? KnownOutcome(double[] point) =>
        (_context.IsNoisy ? null : _options.Known?.OutcomeAt(point)) ?? _problem.Stated?.Refusal(_problem, point);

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
        StopIfNoPointIsLeft();
    }

    private bool HasKnownPoint(Batch batch, int block)
    {
        if (_options.Known is not { } known)
            return false;
        var first = block * Lanes.Count;
        for (var row = first; row < Math.Min(_rows, first + Lanes.Count); row++)
        {
            if (known.OutcomeAt(batch.Points.Row(row)) is not null)
                return true;
        }

        return false;
    }

    /// <summary>Evaluates the points of a block that are not known, each with the noise that it would have had anyway.</summary>
    private void EvaluateSingly(Batch batch, int block) => batch.Accept(block, _rows, row =>
        {
            var point = batch.Points.Row(row);
            var before = Evaluations + row;
            if (KnownOutcome(point) is { } known)
                return known;
            if (_context.IsNoisy && _problem is not LaneProblem)
                return _problem.Evaluate(point, RandomStream.SeedOf(_noiseKey, before + 1));
            return _problem.IsCostly
                ? _problem.Evaluate(point)
                : _problem.Evaluate([point], _noiseKey + (ulong)before)[0];
        });

    // Encoding and decoding may change the last digit of a point that auto was handed, and it would then be evaluated anew.
    private void RestoreKnownPoint(Batch batch, int row)
    {
        if (
            !_context.Space.IsPlain
            && !batch.HoldsPoints
            && _options.Known?.BestDecodedAs(batch.Points.Row(row)) is { } point
        )
            batch.Points.Write(row, point);
    }
}
