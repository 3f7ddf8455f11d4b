namespace Dunlin.Engine;

/// <summary>How CMA-ES begins and goes on.</summary>
/// <param name="Size">The first run's population.</param>
/// <param name="Step">The first deviation, as a share of each range.</param>
internal sealed record CmaPlan(int Size, double Step)
{
    /// <summary>The factor on the population at each restart; 0 for a single run.</summary>
    public int Growth { get; init; } = 2;

    /// <summary>Whether the first run is helped by a <see cref="QuadraticModel"/>.</summary>
    public bool UsesModel { get; init; }

    public static int UsualSize(int dimension) => 4 + (int)(3 * LaneMath.Log(dimension));
}

/// <summary>CMA-ES from the best of its first points, and then from random ones with ever larger populations (Auger and Hansen, 2005).</summary>
internal sealed class CmaEs(SearchBox box, int first, CmaPlan plan) : Strategy(box, first)
{
    private const int MostGrowth = 64;
    private CmaRun? _run;
    private int _size = plan.Size,
        _restarts;

    internal override int Width => plan.Size;

    internal override bool HasConverged => plan.Growth == 0 && _restarts > 0;

    protected internal override void Begin()
    {
        KeepBest([]);
        _run = NewRun(Population[0].Position);
    }

    protected internal override IReadOnlyList<double[]> Ask(double progress) => _run!.Ask();

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        Population[0] = told.Prepend(Population[0]).MinBy(candidate => candidate.Score);
        if (!_run!.Tell(told, _restarts > 0 ? Population[0].Score : Score.Failure))
            return;
        _restarts++;
        _size = _size * plan.Growth is > 0 and var grown && grown <= MostGrowth * plan.Size ? grown : plan.Size;
        _run = NewRun(Box.Draw());
    }

    protected internal override void Sync(SavedState state)
    {
        state.Sync(ref _size);
        state.Sync(ref _restarts);
        if (state.IsRestoring)
            _run = Population.Count > 0 ? NewRun(Population[0].Position) : null;
        _run?.Sync(state);
    }

    private CmaRun NewRun(double[] start) => new(Box, start, plan.Step, _size, plan.UsesModel && _restarts == 0);
}
