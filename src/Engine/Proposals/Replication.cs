namespace Dunlin.Engine;

/// <summary>
/// Gives a noisy search an honest answer. The best of many noisy values is a lucky one, so at evaluation numbers that
/// are fixed in advance the recommended point is evaluated several times more. Nothing was chosen by those values, so
/// their mean is unbiased. The numbers do not depend on the budget, so a raised budget continues the same trial.
/// </summary>
/// <param name="method">Proposes all other points.</param>
/// <param name="problem">A problem with one objective.</param>
/// <param name="lag">How many points may be pending after some outcomes. A repeat waits for room like any other.</param>
internal sealed class Replication(IProposer method, Problem problem, Func<long, int> lag) : IProposer
{
    private const int LeastRepeats = 3;

    // A set of repeats ends at each of these numbers times a power of ten, because budgets are round numbers.
    private static readonly int[] EndsInDecade = [10, 12, 15, 20, 25, 30, 40, 50, 60, 80];

    // The first decade has fewer, or it would be mostly repeats.
    private static readonly int[] FirstEnds = [10, 20, 30, 40, 50, 60, 80];

    private readonly List<bool> _isRepeat = [];
    private readonly List<Observation> _repeats = [];
    private readonly List<Observation> _lastSet = [];
    private double[] _recommended = [];
    private long _proposed;
    private long _observed;

    /// <summary>The point of the last set of repeats, with their means; null before the first.</summary>
    public Solution? Estimate { get; private set; }

    /// <summary>Each feasible estimate so far.</summary>
    public List<Milestone> History { get; } = [];

    /// <summary>
    /// The first and last evaluation of the set of repeats that holds a number, or else of the next set.
    /// </summary>
    public static (long First, long Last) SetFrom(long number)
    {
        var last = Ends().First(end => end >= number);
        var count = Math.Max(LeastRepeats, (long)Math.Sqrt(last / 4.0));
        return (last - count + 1, last);
    }

    /// <summary>
    /// Whether the last estimate is so far below a cost that chance is unlikely to explain it. A target is tested after
    /// every set, and sooner or later the mean alone would meet it by luck.
    /// </summary>
    public bool IsSurelyWithin(double cost)
    {
        if (Estimate is not { IsFeasible: true, StandardError: { } error })
            return false;

        // About the point of Student's law that one value in 200 passes.
        double freedom = _lastSet.Count - 1;
        var errors = 2.6 + (4 / freedom) + (21 / (freedom * freedom));
        return (Estimate.Value * problem.Objectives[0].Sign) + (errors * error) <= cost;
    }

    public double[]? Propose(double progress)
    {
        if (_isRepeat.Count >= lag(_observed))
            return null;
        var (first, _) = SetFrom(_proposed + 1);
        if (_proposed + 1 == first)
            _recommended = method.Recommend() ?? [];
        var isRepeat = _proposed + 1 >= first && _recommended.Length > 0;
        if ((isRepeat ? _recommended : method.Propose(progress)) is not { } point)
            return null;
        _isRepeat.Add(isRepeat);
        _proposed++;
        return point;
    }

    public bool Observe(Observation observation)
    {
        var isRepeat = _isRepeat[0];
        _isRepeat.RemoveAt(0);
        _observed++;
        if (!isRepeat)
            return method.Observe(observation);
        method.Learn(observation);
        if (!observation.Score.IsFailure && !observation.Score.IsUnsimulated)
            _repeats.Add(observation);
        if (_observed == SetFrom(_observed).Last)
            EndSet();
        return false;
    }

    public double[]? Recommend() => method.Recommend();

    public void Learn(Observation observation) => method.Learn(observation);

    public void Sync(SavedState state)
    {
        state.Sync(ref _proposed);
        state.Sync(ref _observed);
        state.Sync(_isRepeat);
        _recommended = state.SyncRow(_recommended);
        state.Sync(_repeats, each => Observation.Sync(state, each));
        state.Sync(_lastSet, each => Observation.Sync(state, each));
        state.Sync(History);
        method.Sync(state);
        Estimate = _lastSet.Count > 0 ? EstimateFrom(_lastSet) : null;
    }

    private static IEnumerable<long> Ends()
    {
        foreach (var end in FirstEnds)
            yield return end;
        for (var scale = 10L; ; scale *= 10)
        {
            foreach (var end in EndsInDecade)
                yield return end * scale;
        }
    }

    private void EndSet()
    {
        // One value has no standard error, so the earlier estimate then stands.
        var estimate = _repeats.Count >= 2 ? EstimateFrom(_repeats) : null;

        // So does a feasible one, if the new point is not. The values play no part in that.
        if (estimate is not null && (estimate.IsFeasible || Estimate is not { IsFeasible: true }))
        {
            _lastSet.Clear();
            _lastSet.AddRange(_repeats);
            Estimate = estimate;
            if (estimate.IsFeasible)
                History.Add(new(_observed, estimate.Value));
        }

        _repeats.Clear();
    }

    private Solution EstimateFrom(List<Observation> set)
    {
        var mean = set.Average(each => each.Costs[0]);
        var squares = set.Sum(each => (each.Costs[0] - mean) * (each.Costs[0] - mean));
        double[] constraints = [.. problem.Constraints.Select((_, index) => MeanConstraint(set, index))];
        var isFeasible = problem.Constraints.Zip(constraints).All(pair => pair.First.Violation(pair.Second) == 0);
        return new(set[0].Point, [mean * problem.Objectives[0].Sign], constraints, isFeasible)
        {
            StandardError = Math.Sqrt(squares / (set.Count - 1) / set.Count),
        };
    }

    private double MeanConstraint(List<Observation> set, int index)
    {
        // The mean of a sum of violations is above 0 if a single repeat misses, so the parts are averaged first.
        var parts = set[0].Unnamed.Length;
        if (problem.Constraints[index].IsImplied && parts > 0 && set.All(each => each.Unnamed.Length == parts))
            return Constraint.Fold([.. set[0].Unnamed.Select((_, part) => set.Average(each => each.Unnamed[part]))]);

        // Measured from the first, a constraint without noise keeps its exact value.
        var first = set[0].Constraints[index];
        return first + set.Average(each => each.Constraints[index] - first);
    }
}
