namespace Dunlin.Engine;

/// <summary>Ratnaweera's mutation: after an iteration with no new leader, one velocity component of one particle may get a random push.</summary>
internal sealed class VelocityKick(Swarm swarm, double probability, Schedule step, double until) : SwarmPart(swarm)
{
    private bool _hasGained;
    private int _particle = -1,
        _coordinate;

    public override void Begin()
    {
        var isDue = !_hasGained && Swarm.Progress <= until && Swarm.Random.Uniform() < probability;
        (_particle, _coordinate) = isDue
            ? (Swarm.Random.Below(Swarm.Count), Swarm.Random.Below(Swarm.Dimension))
            : (-1, 0);
        _hasGained = false;
    }

    public override void Move(int block)
    {
        if (_particle >> 3 != block)
            return;
        ref var random = ref Swarm.Streams[block];
        var shares = step.At(Swarm.Progress, ref random) * random.Signed();
        Swarm.Velocities[_particle, _coordinate] += shares[_particle & 7] * Swarm.SpeedLimits[_coordinate];
    }

    public override void Learn() => _hasGained |= Swarm.HasGained;

    public override void Sync(SavedState state)
    {
        state.Sync(ref _hasGained);
        state.Sync(ref _particle);
        state.Sync(ref _coordinate);
    }
}
