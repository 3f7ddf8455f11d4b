namespace Dunlin.Engine;

/// <summary>One run of CMA-ES, from a start to its convergence. It works on the shares of their ranges that the free coordinates have.</summary>
internal sealed class CmaRun
{
    private readonly SearchBox _box;
    private readonly int[] _free;
    private readonly Gaussian _gaussian;
    private readonly AugmentedLagrangian? _lagrangian;
    private readonly QuadraticModel? _model;
    private readonly double[]? _knownPosition;
    private readonly List<double> _recentBests = [];
    private List<double[]> _drawn = [];
    private Score _best = Score.Failure,
        _bestMedian = Score.Failure;
    private int _staleGenerations;
    private bool _hasProposal;

    public CmaRun(SearchBox box, double[] start, double step, int size, bool usesModel)
    {
        _box = box;
        _free = [.. Enumerable.Range(0, box.Dimension).Where(j => box.Range(j) > 0).DefaultIfEmpty(0)];
        _knownPosition = box.Context.Known?.Best is { Count: > 0 } known ? known.Positions.Row(0) : null;
        var constraints = box.Context.Problem.Constraints;
        _lagrangian = constraints.Count > 0 ? new(constraints, _free.Length) : null;

        _model =
            usesModel && _lagrangian is null && _free.Length <= QuadraticModel.MostDimensions
                ? new(_free.Length)
                : null;

        // The last place of the batch may go to the mean, or to the model's proposal.
        _gaussian = new(Unfolded(start), step, _lagrangian is null && _model is null ? size : size - 1);
    }

    public IReadOnlyList<double[]> Ask()
    {
        var n = _free.Length;
        var normals = new double[n * _gaussian.Size];
        _box.Random.FillNormal(normals);
        _drawn =
        [
            .. Enumerable
                .Range(0, _gaussian.Size)
                .Select(row => _gaussian.Colour(normals.AsSpan(row * n, n), _gaussian.Mean)),
        ];
        var proposal = _model?.Propose(_gaussian);
        _hasProposal = proposal is not null;
        if (proposal is not null)
            _drawn.Add([.. proposal.Select((share, j) => Fold.Out(share, _gaussian.Mean[j]))]);
        else if (_lagrangian is not null || _model is not null)
            _drawn.Add([.. _gaussian.Mean]);
        return [.. _drawn.Select(Position)];
    }

    /// <summary>Learns from a generation, and says whether the run is over.</summary>
    /// <param name="told">The generation.</param>
    /// <param name="record">The best score of any run, which this one need not refine unless it can beat it.</param>
    public bool Tell(IReadOnlyList<Candidate> told, Score record)
    {
        _lagrangian?.Update(told, told[^1]);
        double[] merits = [.. told.Select(candidate => _lagrangian?.Merit(candidate) ?? candidate.Score.Cost)];
        for (var row = 0; row < merits.Length; row++)
            _model?.Add(Shares(told[row].Position), merits[row]);

        // A proposal takes part only where it leads: a poor one would teach the covariance a direction that it never drew.
        var leads = _hasProposal && merits[^1] <= merits.Min();
        if (_hasProposal)
            _model!.Judge(leads && told[^1].Score.Beats(_best));
        int[] order =
        [
            .. Enumerable
                .Range(0, leads ? merits.Length : _gaussian.Size)
                .OrderBy(row => merits[row])
                .Take(_gaussian.Size),
        ];
        _gaussian.Update([.. order.Select(row => _drawn[row])]);

        // A coordinate that is rounded must keep a chance of reaching its neighbours.
        var grains = _box.Context.Space.Grains;
        foreach (var (index, j) in _free.Index().Where(entry => grains[entry.Item] > 0))
            _gaussian.Widen(index, 0.18 * grains[j] / _box.Range(j));
        return IsOver(
            told[order[0]].Score,
            told[order[order.Length / 2]].Score,
            merits[order[0]],
            merits[order[order.Length * 3 / 4]],
            record
        );
    }

    public void Sync(SavedState state)
    {
        _gaussian.Sync(state);
        _lagrangian?.Sync(state);
        _model?.Sync(state);
        state.Sync(_recentBests);
        state.Sync(ref _best);
        state.Sync(ref _bestMedian);
        state.Sync(ref _staleGenerations);
    }

    private bool IsOver(Score best, Score median, double bestMerit, double poorMerit, Score record)
    {
        var window = 10 + (30 * _free.Length / _gaussian.Size);
        _staleGenerations = best.Beats(_best) || median.Beats(_bestMedian) ? 0 : _staleGenerations + 1;
        (_best, _bestMedian) = (best.Beats(_best) ? best : _best, median.Beats(_bestMedian) ? median : _bestMedian);
        _recentBests.Add(bestMerit);
        _recentBests.RemoveRange(0, Math.Max(0, _recentBests.Count - (window / 2)));

        var spread = Math.Max(poorMerit, _recentBests.Max()) - _recentBests.Min();
        var behind = _lagrangian is null && !record.IsFailure ? bestMerit - record.Cost : 0;
        var isFlat = _recentBests.Count == window / 2 && spread <= Math.Max(1e-13 * Math.Abs(bestMerit), 1e-3 * behind);
        var widest = Enumerable.Range(0, _free.Length).Max(_gaussian.Deviation);
        return isFlat
            || _gaussian.HasCollapsed
            || widest is not (> 1e-15 and < 20)
            || _staleGenerations > 40 + ((_lagrangian is null ? 2 : 6) * window);
    }

    private double[] Shares(double[] position) =>
        [.. _free.Select(j => _box.Range(j) > 0 ? (position[j] - _box.Low[j]) / _box.Range(j) : 0)];

    private double[] Unfolded(double[] position) => [.. Shares(position).Select(share => Fold.Out(share))];

    private double[] Position(double[] free)
    {
        // A run from the known point has it as its first mean. Rounding must not make that a new point to evaluate.
        if (_knownPosition is not null && free.AsSpan().SequenceEqual(Unfolded(_knownPosition)))
            return _knownPosition;
        double[] position = [.. _box.Low];
        for (var index = 0; index < free.Length; index++)
            position[_free[index]] += Fold.In(free[index]) * _box.Range(_free[index]);
        return position;
    }
}
