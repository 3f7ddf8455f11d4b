namespace Dunlin.Engine;

/// <summary>
/// The method for costly problems. Over one archive of all evaluations, a design spreads the first points, a global
/// model picks basins, a trust region finishes them, and populations take over as evaluations accumulate. No proposal
/// depends on the budget.
/// </summary>
internal sealed class ModelSearch : IProposer
{
    // With more axes, the models cost more than they can learn from a few hundred evaluations.
    private const int MostModelledAxes = 100;

    // Without models, so many points of the design keep to the middle of the ranges.
    private const int LeastOpening = 4;

    // The trust region's weight while it refines the best point, beside 1 for the global model.
    private const double RefiningWeight = 1.7;

    // A gain is not pursued below these shares of how much the better costs differ, and of the best cost itself.
    private const double SpreadTolerance = 1e-9;
    private const double CostTolerance = 1e-13;

    private readonly SearchContext _context;
    private readonly RandomStream _random;
    private readonly Archive _archive;
    private readonly Design _design;
    private readonly TrustRegion? _local;
    private readonly GlobalSearch? _global;
    private readonly Populations _populations;
    private readonly Shares _shares = new();
    private readonly List<Ticket> _tickets = [];
    private int _startsTaken;
    private long _proposed;
    private bool _hasLearntKnownPoints;

    public ModelSearch(SearchContext context)
    {
        _context = context;
        _random = context.NewStream();
        _archive = new(context);
        _design = new(_archive, context, _random);
        _populations = new(_archive, context, _design, _random);
        if (Space.Dimension is 0 or > MostModelledAxes)
            return;
        _global = new(_archive, _random, context.IsNoisy);

        // A trust region needs one cost whose small differences mean something.
        if (!context.IsNoisy && !context.Problem.HasSeveralObjectives && Space.Ordered.Length > 0)
            _local = new(_archive, _random);
    }

    private UnitSpace Space => _archive.Space;

    /// <summary>
    /// How many points may be pending after some outcomes. By default it is small while every outcome counts, and grows
    /// so that a quick program is not held up by the exchange of single points.
    /// </summary>
    public static int Lag(SearchContext context, long observed) =>
        context.Parallel ?? (int)Math.Clamp(observed / 50, 4, 256);

    public double[]? Propose(double progress)
    {
        LearnKnownPoints();
        if (_tickets.Count >= Lag(_context, observed: _proposed - _tickets.Count))
            return null;
        if ((NextStartPoint() ?? Choose()) is not var (point, ticket))
            return null;
        _archive.Reserve(point);
        _tickets.Add(ticket);
        _proposed++;
        return point;
    }

    public bool Observe(Observation observation)
    {
        var ticket = _tickets[0];
        _tickets.RemoveAt(0);
        _archive.Pending.RemoveAt(0);
        if (ticket.Source == Source.Population)
            _populations.Observe(ticket.Lane, observation);
        var before = _archive.Best;
        var isBest = Enter(observation, ticket);
        if (isBest && before is { Score.IsFeasible: true, Costs.Length: 1 })
            _shares.RewardGain(ticket.Source, before.Cost - _archive.Best!.Cost);
        else
            _shares.Reward(ticket.Source, isBest ? 1 : 0);
        return true;
    }

    public double[]? Recommend()
    {
        if (_archive.Best is not { } best)
            return null;
        return _global?.Recommend(Works()) is { } unit ? Space.PointAt(unit) : best.Observation.Point;
    }

    public void Learn(Observation observation) => Enter(observation, new(Source.Design));

    public void Sync(SavedState state)
    {
        _random.Sync(state);
        _archive.Sync(state);
        _design.Sync(state);
        _local?.Sync(state);
        _global?.Sync(state);
        _populations.Sync(state);
        _shares.Sync(state);
        state.Sync(_tickets);
        state.Sync(ref _startsTaken);
        state.Sync(ref _proposed);
        state.Sync(ref _hasLearntKnownPoints);
    }

    private void LearnKnownPoints()
    {
        if (_hasLearntKnownPoints || _context.Known is not { } known)
            return;
        _hasLearntKnownPoints = true;

        // They are listed in the order of their values, so any first or last few of them would lie on one side.
        foreach (var observation in known.Observations.OrderBy(_ => _random.Next()).ToList())
            Learn(observation);
    }

    /// <summary>Gives an outcome to every part, and says whether it is the new best or has joined the front.</summary>
    private bool Enter(Observation observation, Ticket ticket)
    {
        if (observation.Score.IsUnsimulated)
            return false;
        var sample = _archive.SampleOf(observation);
        var isBest = _archive.Add(sample);
        _local?.Observe(sample, isBest, ticket.Source == Source.Local ? ticket.Expected : null);

        // Sketching every point of a population, or of a long table, would cost more than a quick program does.
        var isOneOfMany = ticket.Source == Source.Population || (_proposed == 0 && _archive.HasForgotten);
        var isWanted = _context.Problem.HasSeveralObjectives ? isBest && _random.Below(10) == 0 : isBest;
        if (!sample.Score.IsFailure && (isWanted || !isOneOfMany || _context.IsNoisy || _global?.Landmarks.Count == 0))
            _global?.Observe(sample);
        return isBest;
    }

    private (double[] Point, Ticket Ticket)? NextStartPoint()
    {
        while (_startsTaken < _context.StartPoints.Count)
        {
            double[] start = [.. _context.StartPoints[_startsTaken++]];
            if (_archive.IsNew(start))
                return (start, new(Source.Design));
        }

        return null;
    }

    private (double[] Point, Ticket Ticket)? Choose()
    {
        if (Space.Dimension == 0)
            return Designed(_design.AnyPoint());
        if (_global is null)
        {
            // The populations begin from the best of the start points and the first points of the design.
            var hasSeed = _archive.Best is not null && _proposed - _tickets.Count >= _context.StartPoints.Count;
            return hasSeed ? FromPopulations() : Designed(_design.Spread(isOpening: _proposed < LeastOpening));
        }

        var isOpening = _archive.Samples.Count + _tickets.Count < _design.Size;
        var awaitsOutcomes = _global.Landmarks.Count < 3 && _archive.Samples.Count < _design.Size;
        if (isOpening || awaitsOutcomes || _archive.Best is null)
            return Designed(_design.Spread(isOpening));

        var localWeight = _local is { IsAtBest: true } ? RefiningWeight : 1;
        double[] weights = [_local is null ? 0 : localWeight, 1, PopulationWeight()];
        var source = _shares.Next(weights);
        var chosen = source == Source.Population ? FromPopulations() : FromModels(source, _global);
        if (chosen is not null)
            _shares.Charge(source, weights);
        return chosen;
    }

    /// <summary>
    /// None until the models have had some hundreds of outcomes, and some rounds of the slots. It then grows with the
    /// square of the evaluations, so that the models' proposals add up to a bounded number unless they go on gaining.
    /// </summary>
    private double PopulationWeight()
    {
        var handOver = Math.Max(500.0 + (10 * Space.Dimension), 25.0 * (_context.Parallel ?? 1));
        var past = Math.Max(0, (_proposed / handOver) - 1);
        return 20 * past * past;
    }

    private Func<Sample, bool> Works() =>
        Penalties.Works([.. _global!.Landmarks.Select(each => each.Sample)], _archive.BestCosts);

    private (double[] Point, Ticket Ticket)? FromModels(Source source, GlobalSearch global)
    {
        var works = Works();
        if (source == Source.Local && _local!.Propose(works, Tolerance(global, works)) is var (step, expected))
            return (Space.PointAt(step), new(Source.Local, Expected: expected));
        if (global.Propose(works, isSettled: _local is { IsAtBest: false }) is { } unit)
            return (Space.PointAt(unit), new(Source.Global));
        return Designed(_design.Spread(isOpening: false));
    }

    private (double[] Point, Ticket Ticket)? FromPopulations() =>
        _populations.Propose() is var (point, lane) ? (point, new(Source.Population, lane)) : null;

    private static (double[] Point, Ticket Ticket)? Designed(double[]? point) =>
        point is null ? null : (point, new(Source.Design));

    private static double Tolerance(GlobalSearch global, Func<Sample, bool> works)
    {
        var samples = global.Landmarks.Select(each => each.Sample).Where(works);
        List<double> costs = [.. samples.Select(sample => sample.Cost).Order()];
        var spread = costs[costs.Count / 4] - costs[0];
        return Math.Max(CostTolerance * Math.Abs(costs[0]), SpreadTolerance * spread);
    }

    /// <summary>Who is waiting for a pending point. It has no padding, so its bytes can be saved.</summary>
    private readonly record struct Ticket(Source Source, int Lane = 0, Expectation Expected = default);
}
