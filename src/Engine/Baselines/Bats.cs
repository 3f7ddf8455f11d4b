namespace Dunlin.Engine;

/// <summary>
/// Each bat flies at a random frequency, or, unless it pulses, walks round the best by its colony's mean loudness. It
/// takes a better position with a chance that is its loudness, and then grows quieter and pulses more.
/// </summary>
internal sealed class Bats(SearchBox box, int size, double frequency, double fading, double pulseRate, double walk)
    : Strategy(box, size)
{
    private readonly double[][] _velocities = [.. Enumerable.Range(0, size).Select(_ => new double[box.Dimension])];
    private readonly double[] _loudness = [.. Enumerable.Repeat(1.0, size)],
        _pulses = new double[size];
    private readonly List<Candidate> _best = [];
    private long _iteration;

    protected internal override void Begin() => _best.Add(Population.MinBy(bat => bat.Score));

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        var (best, reach) = (_best[0].Position, walk * _loudness.Sum() / Size);
        return
        [
            .. Population.Select(
                (bat, index) =>
                {
                    var (velocity, own) = (_velocities[index], Box.Random.Uniform(0, frequency));
                    for (var j = 0; j < velocity.Length; j++)
                        velocity[j] = Math.Clamp(
                            velocity[j] + ((bat.Position[j] - best[j]) * own),
                            -Box.Range(j),
                            Box.Range(j)
                        );
                    return Box.Random.Uniform() > _pulses[index]
                        ? Box.Position(j => best[j] + (Box.Random.Uniform(-1, 1) * reach * Box.Range(j)))
                        : Box.Position(j => bat.Position[j] + velocity[j]);
                }
            ),
        ];
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        _iteration++;
        foreach (var (index, bat) in told.Index())
        {
            if (Box.Random.Uniform() < _loudness[index] && Judged(bat).Beats(Judged(Population[index])))
                (Population[index], _loudness[index], _pulses[index]) = (
                    bat,
                    fading * _loudness[index],
                    pulseRate * (1 - LaneMath.Exp(-fading * _iteration))
                );
            if (Judged(bat).Beats(Judged(_best[0])))
                _best[0] = bat;
        }
    }

    protected internal override void Sync(SavedState state)
    {
        foreach (var velocity in _velocities)
            state.Sync(velocity);
        state.Sync(_loudness);
        state.Sync(_pulses);
        state.Sync(_best);
        state.Sync(ref _iteration);
    }
}
