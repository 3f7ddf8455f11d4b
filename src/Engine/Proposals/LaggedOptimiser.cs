namespace Dunlin.Engine;

/// <summary>
/// Drives a <see cref="IProposer"/> with a fixed lag. Outcomes are told one at a time in the order of their numbers,
/// and after each the proposer may add points until it has to wait. So every pending point is settled, whatever the
/// others give.
/// </summary>
/// <param name="context">The trial.</param>
/// <param name="proposer">The method.</param>
/// <param name="width">About how many points it has pending at once.</param>
/// <param name="pace">How many evaluations count as an iteration; 0 where the proposer says when one ends.</param>
internal sealed class LaggedOptimiser(SearchContext context, IProposer proposer, int width, int pace) : Optimiser
{
    private readonly Batch _oldest = new(context, 1) { HoldsPoints = true };
    private readonly Batch _peeked = new(context, 1) { HoldsPoints = true };
    private readonly List<double[]> _pending = [];

    // It only spares the making of points that would never be evaluated.
    private readonly long _budget = (pace > 0 ? context.Stop.Budget(pace) : context.Stop.Evaluations) ?? long.MaxValue;
    private long _proposed;

    public IProposer Proposer => proposer;

    /// <summary>Whether it only takes the outcomes of the points that are pending.</summary>
    public bool IsWindingDown { get; set; }

    // A proposer takes any number of start points itself.
    public override int Width => int.MaxValue;

    public override int UsualWidth => width;

    public override int Pace => pace;

    public override int Ahead => _pending.Count - 1;

    public override (Batch Batch, int Row) Peek(int distance)
    {
        _peeked.Points.Write(0, _pending[distance]);
        return (_peeked, 0);
    }

    /// <summary>Proposes what can be proposed, and says whether any point is left.</summary>
    public bool Refill(double progress)
    {
        while (!IsWindingDown && _proposed < _budget && proposer.Propose(progress) is { } point)
        {
            _pending.Add(point);
            _proposed++;
        }

        return _pending.Count > 0;
    }

    public override Batch Ask(double progress)
    {
        Refill(progress);
        _oldest.Points.Write(0, _pending[0]);
        return _oldest;
    }

    public override bool Tell()
    {
        _pending.RemoveAt(0);
        return proposer.Observe(_oldest.Observation(0));
    }

    public override void Sync(SavedState state)
    {
        state.Sync(ref _proposed);
        state.Sync(_pending, state.SyncRow);
        proposer.Sync(state);
    }
}
