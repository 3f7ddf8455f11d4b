using System.Buffers;

namespace Dunlin.Engine;

/// <summary>The one loop of every swarm. The whole swarm moves, then it is evaluated, then the bests are updated.</summary>
internal sealed class SwarmLoop : Optimiser
{
    private readonly SwarmPart[] _parts;
    private readonly SwarmPart? _prober;

    // Where only some particles are evaluated, they are gathered here.
    private readonly Batch? _chosen;
    private Stage _stage = Stage.Start;

    public SwarmLoop(Swarm swarm, IEnumerable<SwarmPart> parts)
    {
        Swarm = swarm;
        _parts = [.. parts];
        var probers = _parts.Where(part => part.Probes).ToArray();
        if (probers.Length > 1)
            throw new ArgumentException("two of the swarm's rules each need an extra evaluation of every particle; use one of them");
        _prober = probers.FirstOrDefault();
        _chosen = _parts.Any(part => part.IsSelective) ? new(swarm.Context, swarm.Count) : null;
    }

    private enum Stage
    {
        Start,
        Restart,
        Begin,
        Probe,
        Move,
        Again,
    }

    public Swarm Swarm { get; }

    public override int Width => Swarm.Count;

    public override Batch Ask(double progress)
    {
        Swarm.Realign();
        if (_stage == Stage.Begin)
            Begin(progress);
        if (_stage == Stage.Move && _chosen is not null)
            MoveActive();
        return _stage == Stage.Probe ? Swarm.Probes : IsGathered ? Gather() : Swarm.Particles;
    }

    public override void Fill(int block)
    {
        switch (_stage)
        {
            case Stage.Move when _chosen is null:
                Move(block);
                break;
            case Stage.Probe:
                _prober!.Probe(block);
                break;
            case Stage.Start:
                var context = Swarm.Context;
                Swarm.Scatter(block, context.StartLow, context.StartHigh);
                for (var particle = block * 8; particle < Math.Min(context.Starts.Length, (block + 1) * 8); particle++)
                    Swarm.Positions.Write(particle, context.Starts[particle]);
                break;
            case Stage.Restart:
                Swarm.Scatter(block, Swarm.Low, Swarm.High);
                break;
        }
    }

    public override bool Tell()
    {
        if (IsGathered)
            Spread();
        if (_stage == Stage.Probe || (_stage == Stage.Move && Review()))
        {
            _stage++;
            return false;
        }

        Swarm.Remember();
        foreach (var part in _parts)
            part.End();

        // With no point that works there is nobody to follow, and looking anywhere is the best there is.
        _stage = Swarm.LeaderScore.IsFailure ? Stage.Restart : Stage.Begin;
        return true;
    }

    public override void Sync(SavedState state)
    {
        state.Sync(ref _stage);
        Swarm.Sync(state);
        if (_prober is not null)
            Swarm.Probes.Sync(state);
        foreach (var part in _parts)
            part.Sync(state);
    }

    private bool IsGathered => _chosen is not null && _stage is Stage.Move or Stage.Again;

    private void Begin(double progress)
    {
        Swarm.Progress = progress;
        if (_chosen is not null)
            Array.Fill(Swarm.Active, true);
        foreach (var part in _parts)
            part.Begin();
        _stage = _prober is null ? Stage.Move : Stage.Probe;
    }

    private void Move(int block)
    {
        foreach (var part in _parts)
            part.Move(block);
    }

    // The kernels move whole blocks, so an inactive particle is moved with its neighbours and then put back.
    private void MoveActive()
    {
        var kept = ArrayPool<Lanes>.Shared.Rent(2 * Swarm.Dimension);
        for (var block = 0; block < Swarm.Blocks; block++)
        {
            var moves = Swarm.ActiveLanes(block);
            Span<Lanes> positions = Swarm.Positions[block], velocities = Swarm.Velocities[block];
            positions.CopyTo(kept);
            velocities.CopyTo(kept.AsSpan(Swarm.Dimension));
            Move(block);
            for (var j = 0; j < positions.Length; j++)
            {
                positions[j] = LaneMath.Select(moves, positions[j], kept[j]);
                velocities[j] = LaneMath.Select(moves, velocities[j], kept[Swarm.Dimension + j]);
            }
        }

        ArrayPool<Lanes>.Shared.Return(kept);
    }

    private bool Review()
    {
        var again = false;
        foreach (var part in _parts)
            again |= part.Review();
        return again;
    }

    private Batch Gather()
    {
        _chosen!.Count = 0;
        for (var particle = 0; particle < Swarm.Count; particle++)
        {
            if (Swarm.Active[particle])
                _chosen.Positions.CopyRow(_chosen.Count++, Swarm.Positions, particle);
        }

        return _chosen;
    }

    private void Spread()
    {
        for (int particle = 0, row = 0; particle < Swarm.Count; particle++)
        {
            if (Swarm.Active[particle])
                Swarm.Particles.CopyOutcome(particle, _chosen!, row++);
        }
    }
}
