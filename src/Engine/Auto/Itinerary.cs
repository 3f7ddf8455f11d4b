namespace Dunlin.Engine;

/// <summary>
/// Decides the legs of <c>auto</c>. A swarm scouts, and CMA-ES and a coordinate search take its best as far as they can.
/// Differential evolution and restarted CMA-ES then get a short trial each, and the better one most of what is left.
/// The end of the budget polishes the best point.
/// </summary>
internal sealed class Itinerary(SearchSpace space, long? budget)
{
    private readonly Score[] _bests = [.. Enum.GetValues<Method>().Select(_ => Score.Failure)];
    private readonly bool _isMostlyDiscrete = 2 * space.Grains.Count(grain => grain > 0) > space.Dimension;

    // A run of unknown length is planned as rounds, each three times as long as all before it.
    private long _end = budget ?? (2000L * space.Dimension);
    private Stage _stage;

    private enum Stage
    {
        Scout,
        Benchmark,
        Descend,
        Adjust,
        TryEvolution,
        TryRestarts,
        Winner,
        AdjustAgain,
        RunnerUp,
        Polish,
        Simplex,
        Finish,
    }

    public void SkipToDescent() => _stage = Stage.Descend;

    public void Record(Method method, Score best) =>
        _bests[(int)method] = best.Beats(_bests[(int)method]) ? best : _bests[(int)method];

    /// <summary>Whether a descent that has had its fair turn is still behind differential evolution, so that the landscape does not suit it.</summary>
    public bool IsBehind(Leg leg, long spent, Score best) =>
        leg.Method == Method.Descent && spent > _end / 10 && _bests[(int)Method.Evolution].Beats(best);

    public Leg Next(long used)
    {
        // Where the budget covers every point, trying them all is sure. In a larger such space, a target may be met much sooner.
        var mostPoints = _stage switch
        {
            Stage.Scout => 4096,
            Stage.TryEvolution => Coverage.MostPoints,
            _ => 0,
        };
        if (space.Size <= Math.Min(mostPoints, _end - used - 1))
            return new(Method.Enumeration, _end - used);
        for (; ; _stage++)
        {
            if (_stage > Stage.Finish)
                (_stage, _end) = (Stage.TryEvolution, budget is null && _end - used < _end / 10 ? 4 * used : _end);
            var left = _end - used;
            if (
                Plan(left) is var (method, share)
                && (long)(share * left) is var evaluations
                && (evaluations >= Least(method) || _stage is Stage.Scout or Stage.Finish)
            )
            {
                _stage++;
                return new(method, Math.Max(Leg.Width, evaluations));
            }
        }
    }

    public void Sync(SavedState state)
    {
        state.Sync(_bests);
        state.Sync(ref _end);
        state.Sync(ref _stage);
    }

    // With less, a method cannot show what it can do.
    private long Least(Method method) =>
        method switch
        {
            Method.Evolution or Method.Restarts => 200 + (60L * space.Dimension),
            Method.Polish or Method.Simplex => 50 + (20L * space.Dimension),
            _ => 2 * Leg.Width,
        };

    /// <summary>The stage's method, and its share of what is left.</summary>
    private (Method Method, double Share)? Plan(long left)
    {
        var (n, rival) = ((double)space.Dimension, _isMostlyDiscrete ? Method.Swarm : Method.Restarts);
        var (winner, runnerUp) = _bests[(int)rival].Beats(_bests[(int)Method.Evolution])
            ? (rival, Method.Evolution)
            : (Method.Evolution, rival);
        return _stage switch
        {
            Stage.Scout => (Method.Swarm, _isMostlyDiscrete ? 0.1 : 0.04),
            Stage.Benchmark when _end >= 2000 * n => (Method.Evolution, 0.08),
            Stage.Descend => (Method.Descent, _isMostlyDiscrete ? 0.25 : 0.9),
            Stage.Adjust or Stage.AdjustAgain => (
                Method.Coordinates,
                Math.Min(_isMostlyDiscrete ? 0.6 : 0.4, (_isMostlyDiscrete ? 1000 : 150) * n / left)
            ),
            Stage.TryEvolution when _bests[(int)Method.Evolution].IsFailure || budget is null => (
                Method.Evolution,
                0.12
            ),
            Stage.TryRestarts => (rival, 0.11),
            Stage.Winner => (winner, left < 1500 * n ? 0.9 : 0.8),
            Stage.RunnerUp => (runnerUp, 0.65),
            Stage.Polish => (Method.Polish, 0.9),
            Stage.Simplex when n <= 10 && _end >= 2000 * n && !_isMostlyDiscrete => (
                Method.Simplex,
                Math.Min(0.5, 0.005 * _end / left)
            ),
            Stage.Finish => (Method.Coordinates, 1),
            _ => null,
        };
    }
}
