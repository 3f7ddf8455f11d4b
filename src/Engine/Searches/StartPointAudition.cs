namespace Dunlin.Engine;

/// <summary>Evaluates more known points than an optimiser can hold, and then starts it from the best of them.</summary>
internal sealed class StartPointAudition(Optimiser optimiser, SearchContext context) : Optimiser
{
    private readonly Batch _known = new(context, context.Starts.Length);
    private readonly double[][] _asGiven = [.. context.Starts];
    private bool _isOver;

    public override int Width => _known.Count;

    public override int Ahead => _isOver ? optimiser.Ahead : 0;

    public override int ToldInIteration => optimiser.ToldInIteration;

    public override (Batch Batch, int Row) Peek(int distance) => optimiser.Peek(distance);

    public override Batch Ask(double progress)
    {
        if (_isOver)
            return optimiser.Ask(progress);
        for (var row = 0; row < _known.Count; row++)
            _known.Positions.Write(row, context.Starts[row]);
        return _known;
    }

    public override void Fill(int block)
    {
        if (_isOver)
            optimiser.Fill(block);
    }

    public override bool Tell()
    {
        if (_isOver)
            return optimiser.Tell();
        _isOver = true;
        PutBestFirst();
        return false;
    }

    public override void Sync(SavedState state)
    {
        state.Sync(ref _isOver);
        _known.Sync(state);
        if (state.IsRestoring && _isOver)
            PutBestFirst();
        else if (state.IsRestoring)
            _asGiven.CopyTo(context.Starts, 0);
        optimiser.Sync(state);
    }

    private void PutBestFirst()
    {
        var order = new int[_known.Count];
        _known.Scores.Rank(order);
        for (var place = 0; place < order.Length; place++)
            context.Starts[place] = _known.Positions.Row(order[place]);
    }
}
