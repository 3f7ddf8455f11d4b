namespace Dunlin.Engine;

/// <summary>Remembers where descents have begun and ended, and picks the start of the next one.</summary>
internal sealed class Basins(Archive archive)
{
    private const int MostVisited = 200;

    // Only so many of the best samples are considered, as each is compared with all that are better.
    private const int MostConsidered = 1000;

    private readonly List<double[]> _visited = [];

    // Samples that are nearer than this are taken to share a basin. It is a share of the diagonal of the unit space.
    private readonly double _separation = 0.15 * Math.Sqrt(archive.Space.Dimension);

    public void Visit(Sample sample)
    {
        _visited.Add(sample.Unit);
        if (_visited.Count > MostVisited)
            _visited.RemoveAt(0);
    }

    /// <summary>
    /// The best sample that has no better one nearby, and near which no descent has been, as in multi-level single
    /// linkage (Rinnooy Kan and Timmer, 1987). Null if there is none.
    /// </summary>
    public Sample? NextStart(Func<Sample, bool> works)
    {
        var usable = archive.Samples.Where(sample => works(sample) && archive.IsComparable(sample));
        List<Sample> ranked = [.. usable.OrderBy(sample => sample.Score).Take(MostConsidered)];
        foreach (var (rank, sample) in ranked.Index())
        {
            // The best point of all deserves a descent unless one has ended at that very place.
            if (WasVisited(sample, within: rank == 0 ? 1e-6 : _separation / 2))
                continue;
            if (ranked.Take(rank).Any(better => UnitSpace.Distance(better.Unit, sample.Unit) < _separation))
                continue;
            Visit(sample);
            return sample;
        }

        return null;
    }

    /// <summary>
    /// Whether a descent has come so near to the best point that it would only repeat the one that ended there.
    /// </summary>
    public bool IsNearFinishedBest(Sample centre) =>
        archive.Best is { } best
        && UnitSpace.Distance(best.Unit, centre.Unit) < _separation / 5
        && WasVisited(best, within: 1e-4);

    public void Sync(SavedState state) => state.Sync(_visited, state.SyncRow);

    private bool WasVisited(Sample sample, double within) =>
        _visited.Exists(unit => UnitSpace.Distance(unit, sample.Unit) < within);
}
