namespace Dunlin.Engine;

/// <summary>
/// Differential evolution, current-to-pbest/1 with an archive, whose scale and crossover rate are drawn round values that
/// have succeeded, and whose population shrinks in a straight line (Tanabe and Fukunaga, 2014).
/// </summary>
internal sealed class LShade(SearchBox box, int size, int finalSize) : Strategy(box, size)
{
    private const int Memories = 6;
    private const double BestShare = 0.11,
        ArchiveShare = 2.6;
    private readonly double[] _scales = [.. Enumerable.Repeat(0.5, Memories)],
        _rates = [.. Enumerable.Repeat(0.5, Memories)];
    private readonly List<Candidate> _archive = [];
    private (double Scale, double Rate)[] _tried = [];
    private double _progress;
    private int _memory;

    internal override bool HasConverged =>
        Population is [var best, .., var worst]
        && Box.Context.Slack.Size == 0
        && best.Score.Violation == worst.Score.Violation
        && worst.Score.Cost - best.Score.Cost <= 1e-13 * Math.Abs(best.Score.Cost);

    /// <summary>The mean that leans to larger values, which keeps the search from settling on small steps.</summary>
    public static double Lehmer(IEnumerable<(double Value, double Weight)> values) =>
        values.Sum(entry => entry.Weight * entry.Value) is > 0 and var sum
            ? values.Sum(entry => entry.Weight * entry.Value * entry.Value) / sum
            : 0;

    protected internal override void Begin() => KeepBest([]);

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        (_progress, _tried) = (progress, new (double, double)[Population.Count]);
        return [.. Enumerable.Range(0, Population.Count).Select(Child)];
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        List<(double Scale, double Rate, double Gain)> successes = [];
        foreach (var (index, child) in told.Index())
        {
            var (before, after) = (Judged(Population[index]), Judged(child));
            if (after.Beats(before))
            {
                var gain =
                    before.Violation > after.Violation ? before.Violation - after.Violation : before.Cost - after.Cost;
                successes.Add((_tried[index].Scale, _tried[index].Rate, Math.Min(1e300, gain)));
                _archive.Add(Population[index]);
            }

            if (!before.Beats(after))
                Population[index] = child;
        }

        if (successes.Count > 0)
        {
            _scales[_memory] = Lehmer(successes.Select(success => (success.Scale, success.Gain))) is > 0 and var scale
                ? scale
                : _scales[_memory];
            _rates[_memory] = Lehmer(successes.Select(success => (success.Rate, success.Gain)));
            _memory = (_memory + 1) % Memories;
        }

        KeepBest([], (int)Math.Round(Size + ((Math.Min(Size, finalSize) - Size) * _progress)));
        while (_archive.Count > ArchiveShare * Population.Count)
        {
            _archive[Box.Random.Below(_archive.Count)] = _archive[^1];
            _archive.RemoveAt(_archive.Count - 1);
        }
    }

    protected internal override void Sync(SavedState state)
    {
        state.Sync(_scales);
        state.Sync(_rates);
        state.Sync(_archive);
        state.Sync(ref _memory);
    }

    private double[] Child(int parent)
    {
        var (random, count) = (Box.Random, Population.Count);
        var (memory, scale) = (random.Below(Memories), 0.0);
        while (scale <= 0)
            scale = Math.Min(1, _scales[memory] + (0.1 * LaneMath.Tan(Math.PI * (random.Uniform() - 0.5))));
        var rate = Math.Clamp(_rates[memory] + (0.1 * random.Normal()), 0, 1);
        _tried[parent] = (scale, rate);

        var (first, second) = ((parent + 1 + random.Below(count - 1)) % count, parent);
        while (second == parent || second == first)
            second = random.Below(count + _archive.Count);
        double[] own = Population[parent].Position,
            guide = Population[random.Below(Math.Max(2, (int)Math.Round(BestShare * count)))].Position;
        double[] plus = Population[first].Position,
            minus = (second < count ? Population[second] : _archive[second - count]).Position,
            child = [.. own];
        ReadOnlySpan<double> low = Box.Low,
            high = Box.High;
        for (int j = 0, forced = random.Below(own.Length); j < own.Length; j++)
        {
            if (random.Uniform() >= rate && j != forced)
                continue;
            var x = own[j] + (scale * (guide[j] - own[j] + plus[j] - minus[j]));
            child[j] =
                x < low[j] ? (low[j] + own[j]) / 2
                : x > high[j] ? (high[j] + own[j]) / 2
                : x;
        }

        return child;
    }
}
