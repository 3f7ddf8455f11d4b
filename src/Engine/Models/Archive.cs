namespace Dunlin.Engine;

/// <summary>
/// What a trial has evaluated and has pending. It remembers every point by a hash, so that none is proposed twice, and
/// a bounded number of outcomes, so that a proposal's cost levels off.
/// </summary>
internal sealed class Archive
{
    private const int MostSamples = 4000;
    private const int MostNumbers = 2_000_000;

    private readonly SearchContext _context;
    private readonly int _capacity;
    private readonly Front? _front;
    private readonly List<Sample> _samples = [];
    private readonly Dictionary<double[], Sample> _byPoint = new(PointComparer.Instance);
    private readonly List<ulong> _hashes = [];
    private readonly HashSet<ulong> _taken = [];
    private int _limitCount;
    private long _entered;

    public Archive(SearchContext context)
    {
        _context = context;
        _capacity = Math.Clamp(MostNumbers / context.Problem.Variables.Count, 20, MostSamples);
        _front = context.Problem.HasSeveralObjectives ? Front.For(context.Problem) : null;
        Space = new(context.Problem.Variables);
        Projection = context.Problem.Stated is { } stated ? new(stated, Space) : null;
    }

    public UnitSpace Space { get; }

    /// <summary>Null unless the problem has constraints on its variables alone.</summary>
    public Projection? Projection { get; }

    /// <summary>Oldest first, with failures.</summary>
    public IReadOnlyList<Sample> Samples => _samples;

    /// <summary>The places of the points that are being evaluated, oldest first.</summary>
    public List<double[]> Pending { get; } = [];

    /// <summary>Null until something has worked.</summary>
    public Sample? Best { get; private set; }

    /// <summary>The costs of the best point or, with several objectives, of each best trade-off.</summary>
    public IReadOnlyList<double[]> BestCosts =>
        _front is null ? [Best!.Costs] : [.. _front.Members.Select(member => member.Costs)];

    /// <summary>With several objectives, the places and costs of the best trade-offs.</summary>
    public IReadOnlyList<Candidate> TradeOffs => _front?.Members ?? [];

    /// <summary>
    /// How many <see cref="Sample.Limits"/> the latest success had. A program may change its mind, and known points may
    /// lack some.
    /// </summary>
    public int LimitCount => _limitCount;

    /// <summary>Whether it has been full, so that it lacks some outcomes.</summary>
    public bool HasForgotten => _entered > _capacity;

    /// <summary>Whether a sample has the same limits as the latest success.</summary>
    public bool IsComparable(Sample sample) => sample.Limits.Length == _limitCount;

    /// <summary>If one of the <see cref="Sample.Limits"/> is a side of an equality, its other side.</summary>
    public int? OtherSideOf(int limit)
    {
        // Only a program has stated constraints, and those that it computes itself are all inequalities.
        var place = 0;
        foreach (var constraint in _context.Problem.Stated is null ? _context.Problem.Constraints : [])
        {
            if (constraint.IsEquality && limit - place is 0 or 1)
                return limit == place ? place + 1 : place;
            place += constraint.IsEquality ? 2 : 1;
        }

        return null;
    }

    public Sample SampleOf(Observation observation) => new(observation, Space, _context.Problem);

    /// <summary>Whether it has any outcome or pending point.</summary>
    public bool HasBegun => _samples.Count + Pending.Count > 0;

    public Sample? SampleAt(double[] point) => _byPoint.GetValueOrDefault(point);

    public bool IsNew(double[] point) => !_taken.Contains(HashOf(point)) && _context.Known?.OutcomeAt(point) is null;

    /// <summary>
    /// A place near to one that the variables can take, which meets the stated constraints; null if none was found.
    /// </summary>
    public double[]? Allowed(double[] unit, RandomStream random) =>
        Projection is null ? unit : Projection.Project(unit, random);

    public void Reserve(double[] point)
    {
        var hash = HashOf(point);
        if (_taken.Add(hash))
            _hashes.Add(hash);
        Pending.Add(Space.UnitOf(point));
    }

    /// <summary>Enters a sample, and says whether it is the new best or has joined the front.</summary>
    public bool Add(Sample sample)
    {
        if (_samples.Count >= _capacity)
            Forget();
        _entered++;
        var isBest = Keep(sample);
        if (!sample.Score.IsFailure)
            _limitCount = sample.Limits.Length;
        return _front?.Enter([new(sample.Unit, sample.Score) { Costs = sample.Costs }]) ?? isBest;
    }

    public void Sync(SavedState state)
    {
        state.Sync(_samples, sample => SyncSample(state, sample));
        state.Sync(Pending, state.SyncRow);
        state.Sync(_hashes);
        state.Sync(ref _limitCount);
        state.Sync(ref _entered);
        _front?.Sync(state);
        if (!state.IsRestoring)
            return;
        _taken.Clear();
        _taken.UnionWith(_hashes);
        KeepOnly([.. _samples]);
    }

    /// <summary>Saves a sample, or returns the saved one.</summary>
    public Sample SyncSample(SavedState state, Sample? sample)
    {
        var observation = Observation.Sync(state, sample?.Observation);
        return state.IsRestoring ? SampleOf(observation) : sample!;
    }

    private static ulong HashOf(double[] point)
    {
        var hash = 0UL;

        // Adding 0 turns -0 into 0.
        foreach (var value in point)
            hash = RandomStream.Derive(hash, BitConverter.DoubleToInt64Bits(value + 0.0));
        return hash;
    }

    private bool Keep(Sample sample)
    {
        _samples.Add(sample);
        _byPoint[sample.Observation.Point] = sample;
        var isBest = sample.Score.Beats(Best?.Score ?? Score.Failure);
        if (isBest)
            Best = sample;
        return isBest;
    }

    private void KeepOnly(List<Sample> kept)
    {
        _samples.Clear();
        _byPoint.Clear();
        Best = null;
        foreach (var sample in kept)
            Keep(sample);
    }

    // The first samples are spread over the whole space, the best are where the answer is, and the latest are where the
    // search is.
    private void Forget()
    {
        var share = _capacity / 5;
        var best = _samples.OrderBy(sample => sample.Score).Take(share).ToHashSet();
        KeepOnly([
            .. _samples.Where((sample, age) => age < share || age >= _capacity - share || best.Contains(sample)),
        ]);
    }
}
