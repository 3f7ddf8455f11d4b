namespace Dunlin.Engine;

/// <summary>
/// Each food source is visited by its employed bee and by onlookers, all in one batch. Onlookers choose by rank, since
/// Karaboga's fitness 1 / (1 + cost) depends on the cost's scale and has no place for constraints.
/// </summary>
internal sealed class BeeColony(SearchBox box, int sources, double patience) : Strategy(box, sources)
{
    private readonly int[] _tries = new int[sources];
    private readonly double[] _weights = [.. Enumerable.Range(0, sources).Select(rank => (double)(sources - rank))];
    private int[] _visited = [];
    private int _scout;

    protected internal override IReadOnlyList<double[]> Ask(double progress)
    {
        int[] ranked = [.. Enumerable.Range(0, Size).OrderBy(source => Population[source].Score)];
        _visited =
        [
            .. Enumerable.Range(0, Size),
            .. Enumerable.Range(0, Size).Select(_ => ranked[Box.Random.Weighted(_weights)]),
        ];

        // The most exhausted source is given up, if it is past the limit, and its bee becomes a scout.
        _scout = _tries.Max() > patience * Size * Box.Dimension ? Array.IndexOf(_tries, _tries.Max()) : -1;
        return [.. _visited.Select((source, bee) => bee == _scout ? Box.Draw() : Neighbour(source))];
    }

    protected internal override void Tell(IReadOnlyList<Candidate> told)
    {
        foreach (var (bee, source) in _visited.Index().Where(visit => visit.Item != _scout || visit.Index == _scout))
        {
            if (bee == _scout || Judged(told[bee]).Beats(Judged(Population[source])))
                (Population[source], _tries[source]) = (told[bee], 0);
            else
                _tries[source]++;
        }
    }

    protected internal override void Sync(SavedState state) => state.Sync(_tries);

    private double[] Neighbour(int source)
    {
        var (other, j) = (
            Population[(source + 1 + Box.Random.Below(Size - 1)) % Size].Position,
            Box.Random.Below(Box.Dimension)
        );
        double[] position = [.. Population[source].Position];
        position[j] += Box.Random.Uniform(-1, 1) * (position[j] - other[j]);
        return position;
    }
}
