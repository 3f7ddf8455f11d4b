namespace Dunlin.Engine;

/// <summary>Runs the legs that the <see cref="Itinerary"/> chooses, one after the other, and carries the best point between them.</summary>
internal sealed class AutoSearch : Optimiser
{
    public const int EvaluationsInIteration = 40;

    private readonly SearchContext _context;
    private readonly Itinerary _itinerary;
    private readonly List<Candidate> _best = [];
    private Optimiser _method;
    private Batch? _batch;
    private Leg _leg;
    private Score _legBest = Score.Failure;
    private long _used,
        _legBegan,
        _legs;

    /// <param name="context">The trial.</param>
    /// <param name="known">The best point that is known already, if there is one.</param>
    /// <param name="isTakingOver">Whether another method has searched the whole box for that point, so that no scouts are needed.</param>
    public AutoSearch(SearchContext context, IEnumerable<Candidate> known, bool isTakingOver = false)
    {
        // So large a budget is a cap beside another stop rule, and shares of it would leave the whole run to the scouts.
        var budget = context.Stop.Budget(Pace);
        (_context, _itinerary) = (context, new(context.Space, budget > 1_000_000L * context.Dimension ? null : budget));

        // The legs that refine begin at the best known point, until a better one is found.
        _best.AddRange(known);
        if (isTakingOver && _best.Count > 0)
        {
            _itinerary.SkipToDescent();
            _legs = 1;
        }

        _leg = _itinerary.Next(0);
        _method = Begin();
    }

    public override int Width => Leg.WidthFor(_context);

    public override int Pace => EvaluationsInIteration;

    public override Batch Ask(double progress)
    {
        var share = Math.Min(1, (double)(_used - _legBegan) / _leg.Evaluations);
        _context.Slack.Tighten(_leg.Refines ? 1 : share);
        return _batch = _method.Ask(share);
    }

    public override void Fill(int block) => _method.Fill(block);

    public override bool Tell()
    {
        var batch = _batch!;

        // The point that a leg is handed is no merit of its own.
        var isHandedOver = _legs > 0 && _leg.Refines && _used == _legBegan;
        if (!isHandedOver && batch.Scores.BestBeating(_legBest, batch.Count) is >= 0 and var row)
        {
            _legBest = batch.Scores[row];
            if (_best.Count == 0 || _legBest.Beats(_best[0].Score))
            {
                _best.Clear();
                _best.Add(new(batch.Positions.Row(row), _legBest));
            }
        }

        _used += batch.Count;
        _method.Tell();

        // Until something has worked, the scouts keep looking.
        if (
            _best.Count > 0
            && (
                _method.HasConverged
                || _used - _legBegan >= _leg.Evaluations
                || _itinerary.IsBehind(_leg, _used - _legBegan, _legBest)
            )
        )
        {
            _itinerary.Record(_leg.Method, _legBest);
            (_leg, _legBest, _legBegan, _legs) = (_itinerary.Next(_used), Score.Failure, _used, _legs + 1);
            _method = Begin();
        }

        return true;
    }

    public override void Sync(SavedState state)
    {
        _itinerary.Sync(state);
        state.Sync(_best);
        state.Sync(ref _legBest);
        state.Sync(ref _used);
        state.Sync(ref _legBegan);
        state.Sync(ref _legs);

        // Field by field, as the padding of a struct holds whatever was there.
        var (method, evaluations) = _leg;
        state.Sync(ref method);
        state.Sync(ref evaluations);
        if (state.IsRestoring)
        {
            _leg = new(method, evaluations);
            _method = Begin();
        }

        _method.Sync(state);
    }

    private Optimiser Begin() =>
        _leg.Begin(
            _legs == 0
                ? _context
                : _context with
                {
                    Key = RandomStream.Derive(RandomStream.Derive(_context.Key, -4), _legs),
                    Starts = _leg.Refines ? [_best[0].Position] : [],
                    StartLow = _context.Low,
                    StartHigh = _context.High,
                }
        );
}
