namespace Dunlin.Engine;

/// <summary>The particles stand in a circle, and each one's neighbours are at the same distances round it.</summary>
internal sealed class Lattice(Swarm swarm, IEnumerable<int> distances, bool isLocal = true) : Topology(swarm, isLocal)
{
    private int[] Offsets =>
        field ??= [
            .. distances
                .Select(distance => ((distance % Swarm.Count) + Swarm.Count) % Swarm.Count)
                .Where(offset => offset != 0)
                .Distinct(),
        ];

    public static Lattice Global(Swarm swarm) => new(swarm, Enumerable.Range(1, swarm.Count - 1), isLocal: false);

    public static Lattice Ring(Swarm swarm, int neighbours) =>
        new(swarm, Enumerable.Range(0, neighbours).Select(index => ((index / 2) + 1) * (index % 2 == 0 ? 1 : -1)));

    /// <summary>A grid in which each row runs on into the next, so that any number of particles fills it.</summary>
    public static Lattice VonNeumann(Swarm swarm)
    {
        var row = (int)Math.Round(Math.Sqrt(swarm.Count));
        return new(swarm, [1, -1, row, -row]);
    }

    public override int Size(int particle) => Offsets.Length;

    public override int Neighbour(int particle, int index) => (particle + Offsets[index]) % Swarm.Count;
}
