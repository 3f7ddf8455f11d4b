namespace Dunlin.Engine;

public sealed partial class Search
{
    // The state from just before the open Ask, which gives the same points again. Empty while no Ask is open.
    private byte[] _beforeAsk = [];

    private bool IsAsked => _beforeAsk.Length > 0;

    /// <summary>The points to evaluate next, each with a value for each variable. Until they are told, asking again gives the same ones.</summary>
    /// <exception cref="InvalidOperationException">The search has ended.</exception>
    public IReadOnlyList<double[]> Ask()
    {
        if (IsAsked)
            return Asked();
        if (IsFinished || _batch is not null)
            throw OutOfTurn();
        var before = Unsealed();
        var points = Asked();
        _beforeAsk = before;
        return points;
    }

    /// <summary>Gives the search a value for each point of <see cref="Ask"/>, in the same order. NaN stands for a failed evaluation.</summary>
    /// <exception cref="ArgumentException">There are too many or too few, or the problem has constraints or several objectives. The search is unchanged.</exception>
    /// <exception cref="InvalidOperationException">No points are waiting for their values.</exception>
    public void Tell(IReadOnlyList<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        Tell([.. values.Select(value => (Outcome)value)]);
    }

    /// <summary>Gives the search an outcome for each point of <see cref="Ask"/>, in the same order.</summary>
    /// <exception cref="ArgumentException">There are too many or too few, or one does not fit the problem. The search is unchanged.</exception>
    /// <exception cref="InvalidOperationException">No points are waiting for their outcomes.</exception>
    public void Tell(IReadOnlyList<Outcome> outcomes)
    {
        ArgumentNullException.ThrowIfNull(outcomes);
        if (!IsAsked)
            throw new InvalidOperationException("no points are waiting for their outcomes; call Ask before each Tell");
        var asked = _rows + AskedAhead().Count();
        if (outcomes.Count != asked)
            throw new ArgumentException(
                $"Ask gave {asked} points, but there are {outcomes.Count} outcomes; give one for each, with Outcome.Failed for any that is missing"
            );
        List<Outcome> fitting = [.. outcomes.Select(Fitting)];
        for (var told = 0; told < asked && !IsFinished; )
        {
            OpenAndFill();
            var ofBatch = fitting.GetRange(told, _rows);
            told += ofBatch.Count;
            Accept(ofBatch);
        }
    }

    /// <summary><see cref="Ask"/> for a driver that never saves while points are out.</summary>
    internal IReadOnlyList<double[]> Propose()
    {
        OpenAndFill();
        return [.. Enumerable.Range(0, _rows).Select(_batch!.Points.Row)];
    }

    /// <summary>Closes the batch of <see cref="Propose"/>. An outcome that does not fit the problem counts as a failure.</summary>
    internal void Accept(IReadOnlyList<Outcome> outcomes)
    {
        _batch!.Accept(outcomes, _rows);
        _beforeAsk = [];
        Close();
    }

    /// <summary>The points that are certain to follow the open batch unless the search stops early, but for the first few.</summary>
    internal IEnumerable<double[]> Ahead(int skip)
    {
        var ahead = _optimiser.Ahead;
        var count = Math.Min(ahead, (_mostEvaluations - Evaluations - _rows) ?? ahead);
        if (_optimiser is not LaggedOptimiser && _options.Stop.Iterations is { } iterations)
            count = (long)Math.Min(count, ((iterations - _iteration) * (ahead + 1.0)) - _optimiser.ToldInIteration - 1);
        for (var distance = skip + 1; distance <= count; distance++)
        {
            var (batch, row) = _optimiser.Peek(distance);
            batch.Decode(row >> 3);
            RestoreKnownPoint(batch, row);
            RestoreStartPoint(batch, row, Evaluations + distance);
            yield return batch.Points.Row(row);
        }
    }

    private void OpenAndFill()
    {
        if (_batch is not null)
            return;
        var blocks = Open();
        for (var block = 0; block < blocks; block++)
            Fill(block);
    }

    private IReadOnlyList<double[]> Asked() => [.. Propose(), .. AskedAhead()];

    // A pipelined swarm gives one point at a time here, as the searches that users have saved expect.
    private IEnumerable<double[]> AskedAhead() => _optimiser is LaggedOptimiser ? Ahead(skip: 0) : [];

    private Outcome Fitting(Outcome? outcome)
    {
        if (outcome is null)
            throw new ArgumentException(
                "an outcome is null; use Outcome.Failed for a point that could not be evaluated"
            );
        var (objectives, constraints) = (_problem.Objectives.Count, _problem.Constraints.Count);
        return
            outcome.Failure is not null
            || (outcome.Values.Count, outcome.Constraints.Count) == (objectives, constraints)
            ? outcome
            : throw new ArgumentException(
                $"an outcome has {outcome.Values.Count} objective and {outcome.Constraints.Count} constraint values, but the problem has {objectives} and {constraints}; "
                    + "give them all, as new Outcome(values, constraints)"
            );
    }

    private InvalidOperationException OutOfTurn() =>
        new(
            IsFinished ? "the search has ended; check IsFinished before each Ask, and read its Result"
            : IsAsked ? "the points of the last Ask have not been told; call Tell first"
            : "an exception interrupted this search; its Result stands, but to go on, Restore a saved state"
        );
}
