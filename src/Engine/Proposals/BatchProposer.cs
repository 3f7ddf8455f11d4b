namespace Dunlin.Engine;

/// <summary>
/// Hands out an optimiser's batches point by point, and tells it each batch once all of its outcomes are there.
/// </summary>
internal sealed class BatchProposer(Optimiser optimiser, SearchContext context) : IProposer
{
    private readonly List<Observation> _observed = [];

    // An optimiser cannot be saved while a batch is open. Its state from just before gives the same batch again.
    private readonly List<byte> _beforeAsk = [];
    private Batch? _batch;
    private double _progress;

    // Counted from the first row of the open batch. A pipelined swarm also gives the points that follow it.
    private int _proposed;
    private Score _bestScore = Score.Failure;
    private double[] _best = [];

    /// <summary>Whether <see cref="Propose"/> would give a point.</summary>
    public bool IsReady => _batch is null ? _proposed <= optimiser.Ahead : _proposed < _batch.Count + optimiser.Ahead;

    public double[]? Propose(double progress)
    {
        if (!IsReady)
            return null;
        var open = _batch ?? Open(progress);
        var (batch, row) = _proposed < open.Count ? (open, _proposed) : optimiser.Peek(_proposed - open.Count + 1);
        _proposed++;
        if (batch != open)
            batch.Decode(row / Lanes.Count);
        return batch.Points.Row(row);
    }

    public bool Observe(Observation observation)
    {
        var batch = _batch ?? Open(_progress);
        _observed.Add(observation);
        if (observation.Score.Beats(_bestScore))
        {
            _bestScore = observation.Score;
            _best = observation.Point;
        }

        if (_observed.Count < batch.Count)
            return false;
        foreach (var (row, each) in _observed.Index())
            batch.Take(row, each);
        context.Slack.Observe(batch.Scores, batch.Count);
        _proposed -= batch.Count;
        _observed.Clear();
        _beforeAsk.Clear();
        _batch = null;
        return optimiser.Tell();
    }

    public double[]? Recommend() => _bestScore.IsFailure ? null : _best;

    // An optimiser keeps its published rules, which have no place for other points.
    public void Learn(Observation observation) { }

    public void Sync(SavedState state)
    {
        state.Sync(ref _progress);
        state.Sync(ref _proposed);
        state.Sync(ref _bestScore);
        _best = state.SyncRow(_best);
        state.Sync(_observed, each => Observation.Sync(state, each));
        state.Sync(_beforeAsk);
        if (state.IsRestoring)
            _batch = null;
        if (_beforeAsk.Count == 0)
        {
            SyncOptimiser(state);
        }
        else if (state.IsRestoring)
        {
            SyncOptimiser(new(new MemoryStream([.. _beforeAsk]), isRestoring: true));
            Open(_progress);
        }
    }

    private Batch Open(double progress)
    {
        using var before = new MemoryStream();
        SyncOptimiser(new(before, isRestoring: false));
        _beforeAsk.Clear();
        _beforeAsk.AddRange(before.GetBuffer().AsSpan(0, (int)before.Length));
        _progress = progress;
        context.Slack.Tighten(progress);
        _batch = optimiser.Ask(progress);
        for (var block = 0; block < LaneMatrix.BlocksFor(_batch.Count); block++)
        {
            optimiser.Fill(block);
            _batch.Decode(block);
        }

        return _batch;
    }

    private void SyncOptimiser(SavedState state)
    {
        context.Slack.Sync(state);
        optimiser.Sync(state);
    }
}
