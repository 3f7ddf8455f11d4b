namespace Dunlin.Engine;

/// <summary>Drives a <see cref="Strategy"/>, which thinks in single positions, as an optimiser of blocks.</summary>
internal sealed class StrategyOptimiser(Strategy strategy) : Optimiser
{
    private readonly SearchContext _context = strategy.Box.Context;
    private Batch _batch = new(strategy.Box.Context, strategy.Size);
    private bool _hasAsked,
        _hasBegun;

    /// <summary>Points that were evaluated before the trial. The strategy is told them once it has begun.</summary>
    public IReadOnlyList<Candidate> Known { get; init; } = [];

    public override int Width => strategy.Size;

    public override int UsualWidth => strategy.Width;

    public override bool HasConverged => _hasBegun && strategy.HasConverged;

    public override Batch Ask(double progress)
    {
        var positions = _hasBegun ? strategy.Ask(progress) : [.. Enumerable.Range(0, strategy.Size).Select(First)];
        if (positions.Count == 0 || positions.Any(position => position.Length != _context.Dimension))
            throw new InvalidOperationException(
                $"{strategy.GetType().Name} must ask for at least one position, each of {_context.Dimension} coordinates"
            );
        if (positions.Count > _batch.Capacity)
            _batch = new(_context, positions.Count);
        (_batch.Count, _hasAsked) = (positions.Count, true);
        for (var row = 0; row < positions.Count; row++)
        {
            var (block, position) = (row >> 3, positions[row]);
            var cells = _batch.Positions[block];
            for (var j = 0; j < position.Length; j++)
                LaneMatrix.At(cells, j, row) =
                    position[j] >= _context.Low[j] ? Math.Min(position[j], _context.High[j]) : _context.Low[j];
        }

        return _batch;
    }

    public override bool Tell()
    {
        var told = new Candidate[_batch.Count];
        for (var row = 0; row < told.Length; row++)
            told[row] = _batch.Candidate(row);
        if (_hasBegun)
        {
            strategy.Tell(told);
        }
        else if (told.Any(candidate => !candidate.Score.IsFailure))
        {
            _hasBegun = true;
            strategy.Population.AddRange(told);
            strategy.Begin();
            if (Known.Count > 0)
                strategy.Tell(Known);
        }

        return true;
    }

    public override void Sync(SavedState state)
    {
        state.Sync(ref _hasAsked);
        state.Sync(ref _hasBegun);
        strategy.Box.Random.Sync(state);
        state.Sync(strategy.Population);
        strategy.Sync(state);
    }

    // Until something works there is nothing to learn from, and looking anywhere is the best there is.
    private double[] First(int row) =>
        _hasAsked ? strategy.Box.Draw()
        : row < _context.Starts.Length ? _context.Starts[row]
        : strategy.Box.Draw(_context.StartLow, _context.StartHigh);
}
