namespace Dunlin.Engine;

/// <summary>Before each move, the i-th worst particle takes the position and velocity of the i-th best, and keeps its own best.</summary>
internal sealed class Replacement(Swarm swarm, double rate) : SwarmPart(swarm)
{
    private readonly int[] _order = new int[swarm.Count];
    private readonly int _replaced = Math.Min(
        swarm.Count / 2,
        (int)Math.Round(rate * swarm.Count, MidpointRounding.AwayFromZero)
    );

    public override void Begin()
    {
        Swarm.Particles.Scores.Rank(_order);
        for (var place = 0; place < _replaced; place++)
        {
            var (good, poor) = (_order[place], _order[^(place + 1)]);
            Swarm.Positions.CopyRow(poor, Swarm.Positions, good);
            Swarm.Velocities.CopyRow(poor, Swarm.Velocities, good);
            Swarm.Particles.CopyOutcome(poor, Swarm.Particles, good);
        }
    }
}
