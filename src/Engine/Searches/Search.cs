namespace Dunlin.Engine;

/// <summary>
/// One trial of an algorithm on a problem. Run it, or ask for points and tell their outcomes to evaluate them elsewhere:
/// the result is the same, bit for bit. One thread at a time may use it.
/// </summary>
public sealed partial class Search
{
    // How long schedules take where the run has neither of the limits that give it a known length.
    private const double OpenEndedIterations = 1000;

    private readonly Problem _problem;
    private readonly Algorithm _algorithm;
    private readonly SearchOptions _options;
    private readonly SearchContext _context;
    private readonly Optimiser _core,
        _optimiser;
    private readonly Replication? _replication;
    private readonly Ledger _ledger;
    private readonly Coverage? _coverage;
    private readonly long? _mostEvaluations;
    private readonly ulong _noiseKey;
    private Batch? _batch;
    private int _rows;
    private StopReason _stopped;

    // The first evaluation of the swarm is iteration 0.
    private long _iteration = -1,
        _lastGain;

    /// <summary>Begins a trial on a problem.</summary>
    /// <param name="problem">What to optimise.</param>
    /// <param name="algorithm">How to search; by default <c>auto</c>.</param>
    /// <param name="options">When to stop, the seed and known points.</param>
    /// <exception cref="ArgumentException">The options are out of range, or the algorithm does not suit the problem.</exception>
    public Search(Problem problem, Algorithm? algorithm = null, SearchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        algorithm ??= Algorithm.Named("auto");
        options = (options ?? new()).WithBackstop(problem);
        if (algorithm.ObjectionTo(problem) is { } objection)
            throw new ArgumentException($"{algorithm.Name} cannot run on this problem: {objection}");
        options = algorithm.Islands.ShareOf(options with { Start = [.. options.Start, .. problem.KnownPoints] });
        options.Check(problem);
        (_problem, _algorithm, _options) = (problem, algorithm, options);
        _context = new(problem, options);
        _optimiser = _core = algorithm.Create(algorithm, _context);
        if (_context.Starts.Length > _optimiser.Width)
            _optimiser = new StartPointAudition(_optimiser, _context);
        if (_context.IsNoisy && !problem.HasSeveralObjectives)
        {
            _replication = Replicated(_optimiser);
            _optimiser = new LaggedOptimiser(_context, _replication, _core.UsualWidth, _core.Pace);
        }

        _ledger = new(problem);
        _coverage = _context.Space.Size <= Coverage.MostPoints ? new(_context.Space) : null;
        _mostEvaluations = _core.Pace > 0 ? options.Stop.Budget(_core.Pace) : options.Stop.Evaluations;
        _noiseKey = _context.NoiseKey;
        if (options.Known is { } known)
            BeginFrom(known);
    }

    /// <summary>Whether a stop rule has ended the search.</summary>
    public bool IsFinished => _stopped != StopReason.None;

    /// <summary>What the search has found so far.</summary>
    public TrialResult Result =>
        new()
        {
            Best = _replication?.Estimate ?? _ledger.Best,
            Front = _ledger.Front,
            Evaluations = Evaluations,
            Iterations = Iterations,
            Stopped = _stopped,
            Failures = _ledger.Failures,
            History = _replication?.Estimate is null ? _ledger.History : [.. _replication.History],
        };

    internal long Evaluations => _ledger.Evaluations;

    internal long Iterations => Math.Max(0, _iteration);

    /// <summary>With the number of an evaluation, counted from 0, this keys its noise.</summary>
    internal ulong NoiseKey => _noiseKey;

    /// <summary>About how many evaluations the search can have under way at once.</summary>
    internal int Width => Math.Min(_core.UsualWidth, Parallel ?? int.MaxValue);

    /// <inheritdoc cref="SearchOptions.Parallel"/>
    internal int? Parallel => _options.Parallel;

    /// <summary>The best feasible value so far, if there is one objective.</summary>
    internal double? BestValue =>
        _replication?.Estimate is { } estimate ? (estimate.IsFeasible ? estimate.Value : null)
        : _ledger.Score.IsFeasible && !_problem.HasSeveralObjectives ? _ledger.BestValue
        : null;

    /// <summary>How much of its iterations or evaluations the search has used, from 0 to 1.</summary>
    internal double Progress => ProgressAfter(Iterations);

    internal void Step()
    {
        Advance(0, Open());
        Close();
    }

    /// <summary>Begins a batch, and returns how many blocks it has.</summary>
    internal int Open()
    {
        if (IsFinished || _batch is not null)
            throw OutOfTurn();
        var progress = ProgressAfter(_iteration + 1);
        if (_optimiser is not LaggedOptimiser)
            _context.Slack.Tighten(progress);
        _batch = _optimiser.Ask(progress);
        _rows = (int)Math.Min(_batch.Count, (_mostEvaluations ?? long.MaxValue) - Evaluations);
        return LaneMatrix.BlocksFor(_rows);
    }

    /// <summary>Moves and evaluates some blocks, each while it is in cache. Separate ranges may run at once.</summary>
    internal void Advance(int fromBlock, int toBlock)
    {
        var batch = _batch!;
        for (var block = fromBlock; block < toBlock; block++)
        {
            Fill(block);
            if (_problem.IsCostly || _context.IsNoisy || HasKnownPoint(batch, block))
            {
                EvaluateSingly(batch, block);
                continue;
            }

            _problem.Evaluate(batch.Block(block, _rows, _noiseKey + (ulong)Evaluations + (ulong)(block * 8)));
            batch.Judge(block, _rows);
        }
    }

    /// <summary>Ends a batch of which every block has been evaluated.</summary>
    internal void Close()
    {
        var batch = _batch!;
        _batch = null;
        var (hasGained, pace) = (_ledger.Enter(batch, _rows), _core.Pace);
        _coverage?.Enter(batch, _rows);
        if (_optimiser is not LaggedOptimiser)
            _context.Slack.Observe(batch.Scores, _rows);
        if (hasGained)
            _lastGain = pace > 0 ? (Evaluations - 1) / pace : _iteration + 1;

        // A batch that the budget cut short is the last one, so the optimiser has nothing to learn from it.
        var hasIterated = _rows == batch.Count && _optimiser.Tell();
        _iteration = pace > 0 ? (Evaluations / pace) - 1 : _iteration + (hasIterated ? 1 : 0);
        _stopped = StopReasonNow();
        StopIfNoPointIsLeft();
    }

    /// <summary>Ends the search for a reason that only its driver can see.</summary>
    internal void Stop(StopReason reason) => _stopped = _ledger.Score.IsFailure ? StopReason.Failures : reason;

    /// <summary>Makes no new points from now on, as its driver is about to <see cref="Stop"/> it.</summary>
    internal void WindDown()
    {
        if (_optimiser is LaggedOptimiser lagged)
            lagged.IsWindingDown = true;
    }

    private Replication Replicated(Optimiser optimiser) =>
        optimiser is LaggedOptimiser lagged
            ? new(lagged.Proposer, _problem, observed => ModelSearch.Lag(_context, observed))
            : new(new BatchProposer(optimiser, _context), _problem, _ => int.MaxValue);

    // Stated constraints may allow only some points of a discrete space, and only the proposer knows when it has had them all.
    private void StopIfNoPointIsLeft()
    {
        if (
            !IsFinished
            && _coverage is not null
            && _optimiser is LaggedOptimiser { Ahead: < 0, IsWindingDown: false } lagged
            && !lagged.Refill(ProgressAfter(_iteration + 1))
        )
            Stop(StopReason.Exhausted);
    }

    private void Fill(int block)
    {
        _optimiser.Fill(block);
        _batch!.Decode(block);
        if (_options.Known is not null)
        {
            for (var row = block * 8; row < Math.Min(_rows, (block + 1) * 8); row++)
                RestoreKnownPoint(_batch, row);
        }

        for (
            var row = block * 8;
            Evaluations + row < _context.Starts.Length && row < Math.Min(_rows, (block + 1) * 8);
            row++
        )
            RestoreStartPoint(_batch, row, Evaluations + row);
    }

    // Encoding and decoding may cost a start point its last digit, and with it its value or its feasibility.
    private void RestoreStartPoint(Batch batch, int row, long evaluation)
    {
        if (
            evaluation < _context.Starts.Length
            && !_context.Space.IsPlain
            && !batch.HoldsPoints
            && batch.Positions.Row(row).AsSpan().SequenceEqual(_context.Starts[evaluation])
        )
            batch.Points.Write(row, [.. _options.Start[(int)evaluation]]);
    }

    private double ProgressAfter(long iteration) =>
        Math.Min(
            1,
            _options.Stop switch
            {
                { Iterations: null, Evaluations: null } => iteration / OpenEndedIterations,
                var stop => Math.Max(
                    (double)iteration / Math.Max(1, stop.Iterations ?? long.MaxValue),
                    (double)Evaluations / (stop.Evaluations ?? long.MaxValue)
                ),
            }
        );

    private bool HasReachedTarget()
    {
        if (_options.Stop.Target * _problem.Objectives[0].Sign is not { } cost)
            return false;
        return _replication?.IsSurelyWithin(cost) ?? (_ledger.Score.IsFeasible && _ledger.Score.Cost <= cost);
    }

    private StopReason StopReasonNow()
    {
        var (stop, score) = (_options.Stop, _ledger.Score);
        var reason =
            HasReachedTarget() ? StopReason.Target
            : _coverage is { IsComplete: true } && !_context.MayRepeat ? StopReason.Exhausted
            : _iteration >= stop.Iterations ? StopReason.Iterations
            : Evaluations >= stop.Evaluations ? StopReason.Evaluations
            : !score.IsFailure && _iteration - _lastGain >= stop.Stall ? StopReason.Stall
            : StopReason.None;
        return score.IsFailure && (reason != StopReason.None || Evaluations >= Patience) ? StopReason.Failures : reason;
    }
}
