namespace Dunlin.Engine;

/// <summary>Visits every point of a discrete space once, in a scattered order so that a run cut short has looked everywhere.</summary>
internal sealed class Enumeration(SearchBox box, int width) : Strategy(box, 1)
{
    // A prime above any space that is enumerated, so that its multiples miss no point.
    private const long Stride = 2_654_435_761;
    private long _visited;

    private long Points => (long)Box.Context.Space.Size;

    internal override int Width => width;

    internal override bool HasConverged => _visited >= Points;

    protected internal override IReadOnlyList<double[]> Ask(double progress) =>
        [
            .. Enumerable
                .Range(0, (int)Math.Min(width, Points - _visited))
                .Select(row => Box.Context.Space.PositionAt((_visited + row) * Stride % Points)),
        ];

    protected internal override void Tell(IReadOnlyList<Candidate> told) => _visited += told.Count;

    protected internal override void Sync(SavedState state) => state.Sync(ref _visited);
}
