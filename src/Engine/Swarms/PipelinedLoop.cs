namespace Dunlin.Engine;

/// <summary>
/// A swarm with no barrier. Evaluations are told one at a time in the order of their numbers, and a particle moves as
/// soon as its own is, knowing only those before it. So every other particle's next point is always known already,
/// and can be evaluated meanwhile without changing the result.
/// </summary>
internal sealed class PipelinedLoop(Swarm swarm, IEnumerable<SwarmPart> parts) : SwarmOptimiser(swarm, parts)
{
    private readonly Batch _next = new(swarm.Context, 1);
    private readonly Batch _inFlight = new(swarm.Context, swarm.Count);
    private int _particle = -1;

    public override int Width => Swarm.Count;

    public override int Ahead => Swarm.Count - 1;

    public override int ToldInIteration => _particle;

    public override Batch Ask(double progress)
    {
        if (_particle < 0)
        {
            for (var block = 0; block < Swarm.Blocks; block++)
                Start(block);
            Swarm.Positions.Cells.CopyTo(_inFlight.Positions.Cells);
            _particle = 0;
        }

        if (_particle == 0)
            Swarm.Progress = progress;
        _next.Positions.CopyRow(0, _inFlight.Positions, _particle);
        return _next;
    }

    public override (Batch Batch, int Row) Peek(int distance) => (_inFlight, (_particle + distance) % Swarm.Count);

    public override bool Tell()
    {
        // A migrant may have taken the particle's place meanwhile.
        Swarm.Positions.CopyRow(_particle, _next.Positions, 0);
        Swarm.Particles.CopyOutcome(_particle, _next, 0);
        Array.Clear(Swarm.Active);
        Swarm.Active[_particle] = true;
        Swarm.Remember();
        foreach (var part in Parts)
            part.Learn();
        if (_particle == 0)
            BeginIteration();
        MoveActive(_particle >> 3, isLost: Swarm.LeaderScore.IsFailure);
        _inFlight.Positions.CopyRow(_particle, Swarm.Positions, _particle);
        _particle = (_particle + 1) % Swarm.Count;
        if (_particle == 0)
            EndIteration();
        return _particle == 0;
    }

    public override void Sync(SavedState state)
    {
        state.Sync(ref _particle);
        state.Sync(_inFlight.Positions);
        base.Sync(state);
    }
}
