namespace Dunlin.Engine;

/// <summary>
/// Changes a few variables of one point at a time, by steps of every size, and joins the changes that helped. It finds what
/// a distribution over all variables at once misses: a better grid point or choice, a bound, another valley along one axis.
/// </summary>
internal sealed class CoordinateSearch(SearchBox box, int width) : Strategy(box, 1)
{
    private readonly (int First, int Count)[] _variables =
    [
        .. box.Context.Space.Columns.Where(columns => box.Range(columns.First) > 0).DefaultIfEmpty((0, 1)),
    ];
    private readonly double[] _scales = box.Position(_ => 0.05);
    private readonly List<Candidate> _joined = [];
    private int[] _stepped = [];
    private int _fruitless;

    internal override int Width => width;

    internal override bool HasConverged => _fruitless > (3 * width) + (25 * Box.Dimension);

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        _stepped = [.. Enumerable.Repeat(-1, width)];
        return
        [
            .. Enumerable.Range(0, width).Select(row => row < _joined.Count ? _joined[row].Position : Neighbour(row)),
        ];
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        var current = Population[0];
        foreach (var (row, j) in _stepped.Index().Where(entry => entry.Item >= 0))
            _scales[j] = Math.Clamp(_scales[j] * (told[row].Score.Beats(current.Score) ? 2 : 0.7), 1e-15, 0.5);
        var better = told.Where(candidate => candidate.Score.Beats(current.Score))
            .OrderByDescending(candidate => candidate.Score)
            .ToList();
        _joined.Clear();
        if (better.Count > 1)
            _joined.Add(
                new(
                    Box.Position(j =>
                        better
                            .Select(candidate => candidate.Position[j])
                            .LastOrDefault(x => x != current.Position[j], current.Position[j])
                    ),
                    default
                )
            );

        // A tie is taken too, so that plateaus are crossed.
        Population[0] = told.Append(current).MinBy(candidate => candidate.Score);
        var (before, after) = (current.Score, Population[0].Score);
        _fruitless =
            after.Violation < before.Violation || before.Cost - after.Cost > 1e-10 * Math.Abs(before.Cost)
                ? 0
                : _fruitless + told.Count;
    }

    protected internal override void Sync(SavedState state)
    {
        state.Sync(_scales);
        state.Sync(_joined);
        state.Sync(ref _fruitless);
    }

    private double[] Neighbour(int row)
    {
        double[] position = [.. Population[0].Position];
        _stepped[row] = Change(position);
        while (Box.Random.Uniform() < (Box.Context.Space.IsPlain ? 0.15 : 0.5))
        {
            Change(position);
            _stepped[row] = -1;
        }

        return position;
    }

    /// <summary>Changes one variable, and returns its coordinate if the step was of that coordinate's own scale.</summary>
    private int Change(double[] position)
    {
        var (random, (j, choices)) = (Box.Random, _variables[Box.Random.Below(_variables.Length)]);
        if (choices > 1)
        {
            var keys = position.AsSpan(j, choices);
            var chosen = (keys.IndexOf(keys.ToArray().Max()) + 1 + random.Below(choices - 1)) % choices;
            keys.Fill(0.25);
            keys[chosen] = 0.75;
            return -1;
        }

        var (kind, grain, range) = (random.Uniform(), Box.Context.Space.Grains[j], Box.Range(j));
        var step =
            kind < 0.35
                ? random.Uniform(Box.Low[j], Box.High[j]) - position[j]
                : range * random.Normal() * (kind < 0.65 ? LaneMath.Pow(0.01, random.Uniform()) / 3 : _scales[j]);

        // On a grid, a step of less than one place, or off its end, would change nothing.
        step = Math.Abs(step) < grain ? Math.CopySign(grain, step) : step;
        var isOff = position[j] + step < Box.Low[j] || position[j] + step > Box.High[j];
        position[j] = Math.Clamp(position[j] + (isOff && grain > 0 ? -step : step), Box.Low[j], Box.High[j]);
        return kind < 0.65 ? -1 : j;
    }
}
