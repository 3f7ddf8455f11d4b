namespace Dunlin.Engine;

/// <summary>What a search has seen so far: its best point or front, its failures and its convergence, in bounded memory.</summary>
internal sealed class Ledger(Problem problem)
{
    private const int MostReasons = 8;
    private const string OtherReasons = "other reasons";
    private readonly double[] _point = new double[problem.Variables.Count];
    private readonly double[] _values = new double[problem.Objectives.Count];
    private readonly double[] _constraints = new double[problem.Constraints.Count];
    private readonly List<Milestone> _history = [];
    private readonly List<(string Reason, long Count)> _failures = [];
    private readonly Front? _front = problem.HasSeveralObjectives ? Engine.Front.For(problem) : null;
    private Score _score = Score.Failure;
    private long _evaluations,
        _nextMilestone,
        _bestFoundAt;

    public long Evaluations => _evaluations;

    public Score Score => _score;

    public double BestValue => _values[0];

    public Solution? Best =>
        _score.IsFailure ? null
        : _front is not null ? Solution(_front.Members[0])
        : new([.. _point], Reported(_values, _score), [.. _constraints], _score.IsFeasible);

    public IReadOnlyList<Solution> Front => _front is null ? [] : [.. _front.Members.Select(Solution)];

    public IReadOnlyList<FailureCount> Failures =>
        [.. _failures.Select(failure => new FailureCount(failure.Reason, failure.Count))];

    public IReadOnlyList<Milestone> History =>
        HasUnrecordedGain ? [.. _history, new(_bestFoundAt, BestValue)] : [.. _history];

    private bool HasUnrecordedGain =>
        _front is null && _score.IsFeasible && (_history.Count == 0 || _history[^1].Evaluations < _bestFoundAt);

    /// <summary>Begins with points that were evaluated before the search. They count as found after the evaluations that are spent, if any.</summary>
    public void BeginFrom(Batch known, IReadOnlyList<Outcome> spent)
    {
        _evaluations = spent.Count;
        foreach (var reason in spent.Select(outcome => outcome.Failure).OfType<string>())
            CountFailure(reason);
        if (known.Scores.BestBeating(_score, known.Count) is >= 0 and var best)
            KeepBest(known, best, foundAt: _evaluations);
        _front?.Enter(Candidates(known, known.Count));
        if (HasUnrecordedGain)
            _history.Add(new(_evaluations, BestValue));
    }

    /// <summary>Enters the first rows of an evaluated batch, and says whether one is the new best or has joined the front.</summary>
    public bool Enter(Batch batch, int rows)
    {
        for (var block = 0; block < LaneMatrix.BlocksFor(rows); block++)
        {
            foreach (var lane in new LaneSet(batch.Scores.Failed(block)))
            {
                if ((block * 8) + lane < rows)
                    CountFailure(batch.TakeFailure((block * 8) + lane));
            }
        }

        var best = batch.Scores.BestBeating(_score, rows);
        if (best >= 0)
            KeepBest(batch, best, foundAt: _evaluations + best + 1);
        _evaluations += rows;
        if (_evaluations >= _nextMilestone)
        {
            if (HasUnrecordedGain)
                _history.Add(new(_bestFoundAt, BestValue));
            _nextMilestone = _evaluations + (_evaluations / 8) + 1;
        }

        return _front is null ? best >= 0 : _front.Enter(Candidates(batch, rows));
    }

    public void Sync(SavedState state)
    {
        state.Sync(ref _score);
        state.Sync(ref _evaluations);
        state.Sync(ref _nextMilestone);
        state.Sync(ref _bestFoundAt);
        state.Sync(_point);
        state.Sync(_values);
        state.Sync(_constraints);
        state.Sync(_history);
        _front?.Sync(state);
        var (saved, reasons) = (_failures.ToArray(), state.SyncCount(_failures.Count));
        _failures.Clear();
        for (var index = 0; index < reasons; index++)
        {
            var (reason, count) = state.IsRestoring ? ("", 0) : saved[index];
            state.Sync(ref reason);
            state.Sync(ref count);
            _failures.Add((reason, count));
        }
    }

    // The front holds points in the user's terms, where an algorithm's candidates hold positions.
    private static IEnumerable<Candidate> Candidates(Batch batch, int rows) =>
        Enumerable
            .Range(0, rows)
            .Select(row => new Candidate(batch.Points.Row(row), batch.Scores[row])
            {
                Constraints = batch.Constraints.Row(row),
                Costs = batch.Costs(row),
            });

    // A point that was never simulated has no values.
    private static double[] Reported(IEnumerable<double> values, Score score) =>
        [.. values.Select(value => score.IsUnsimulated ? double.NaN : value)];

    private void KeepBest(Batch batch, int row, long foundAt)
    {
        _score = batch.Scores[row];
        _bestFoundAt = foundAt;
        batch.Points.Read(row, _point);
        batch.Values.Read(row, _values);
        batch.Constraints.Read(row, _constraints);
    }

    private Solution Solution(Candidate member) =>
        new(
            [.. member.Position],
            Reported(member.Costs.Zip(problem.Objectives, (cost, objective) => cost * objective.Sign), member.Score),
            [.. member.Constraints],
            member.Score.IsFeasible
        );

    private void CountFailure(string reason)
    {
        var index = 0;
        while (index < _failures.Count && index < MostReasons && _failures[index].Reason != reason)
            index++;
        if (index == _failures.Count)
            _failures.Add((index == MostReasons ? OtherReasons : reason, 0));
        _failures[index] = (_failures[index].Reason, _failures[index].Count + 1);
    }
}
