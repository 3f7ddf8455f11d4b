namespace Dunlin.Engine;

internal sealed class RandomSearch(SearchBox box, int size) : Strategy(box, size)
{
    protected internal override IReadOnlyList<double[]> Ask(double progress) =>
        [.. Enumerable.Range(0, Size).Select(_ => Box.Draw())];

    protected internal override void Tell(IReadOnlyList<Candidate> told) { }
}
