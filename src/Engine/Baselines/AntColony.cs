namespace Dunlin.Engine;

/// <summary>
/// Each ant picks a member of a ranked archive, and draws each coordinate from a normal law round it, as wide as the
/// archive's mean distance from that member.
/// </summary>
internal sealed class AntColony(SearchBox box, int size, int ants, double locality, double spread) : Strategy(box, size)
{
    private readonly double[] _weights =
    [
        .. Enumerable.Range(0, size).Select(rank => rank / (locality * size)).Select(z => LaneMath.Exp(-z * z / 2)),
    ];

    protected internal override void Begin() => KeepBest([]);

    protected internal override IReadOnlyList<double[]> Ask(double progress) =>
        [.. Enumerable.Range(0, ants).Select(_ => Walk())];

    protected internal override void Tell(IReadOnlyList<Candidate> told) => KeepBest(told);

    private double[] Walk()
    {
        var guide = Population[Box.Random.Weighted(_weights)].Position;
        var distances = new double[guide.Length];
        foreach (var (member, _) in Population)
        {
            for (var j = 0; j < guide.Length; j++)
                distances[j] += Math.Abs(member[j] - guide[j]);
        }

        return Box.Position(j => guide[j] + (spread * distances[j] / (Size - 1) * Box.Random.Normal()));
    }
}
