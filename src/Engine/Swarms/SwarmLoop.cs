namespace Dunlin.Engine;

/// <summary>The loop of every swarm that is not pipelined. The whole swarm moves, then it is evaluated, then the bests are updated.</summary>
internal sealed class SwarmLoop : SwarmOptimiser
{
    private readonly SwarmPart? _prober;

    // Where only some particles are evaluated, they are gathered here.
    private readonly Batch? _chosen;
    private Action<int>? _move;
    private Stage _stage = Stage.Start;

    public SwarmLoop(Swarm swarm, IEnumerable<SwarmPart> parts)
        : base(swarm, parts)
    {
        var probers = Parts.Where(part => part.Probes).ToArray();
        if (probers.Length > 1)
            throw new ArgumentException(
                "two of the swarm's rules each need an extra evaluation of every particle; use one of them"
            );
        _prober = probers.FirstOrDefault();
        _chosen = Parts.Any(part => part.IsSelective) ? new(swarm.Context, swarm.Count) : null;
        swarm.BestsWait = Parts.All(part => part.LetsBestsWait);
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

    public override int Width => Swarm.Count;

    public override Batch Ask(double progress)
    {
        Swarm.Realign();
        if (_stage == Stage.Begin)
            Begin(progress);
        if (_stage == Stage.Move && _chosen is not null)
            MoveAndExcuse();
        return _stage == Stage.Probe ? Swarm.Probes
            : IsGathered ? Gather()
            : Swarm.Particles;
    }

    public override void Fill(int block)
    {
        switch (_stage)
        {
            case Stage.Move when _chosen is null:
                Move(block);
                break;
            case Stage.Probe:
                _prober!.Probe(block, _move ??= Move);
                break;
            case Stage.Start:
                Start(block);
                break;
            case Stage.Restart:
                Scatter(block, Swarm.Low, Swarm.High);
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
        foreach (var part in Parts)
            part.Learn();
        EndIteration();

        // With no point that works there is nobody to follow, and looking anywhere is the best there is.
        _stage = Swarm.LeaderScore.IsFailure ? Stage.Restart : Stage.Begin;
        return true;
    }

    public override void Sync(SavedState state)
    {
        state.Sync(ref _stage);
        base.Sync(state);
        if (_prober is not null)
            Swarm.Probes.Sync(state);
    }

    private bool IsGathered => _chosen is not null && _stage is Stage.Move or Stage.Again;

    private void Begin(double progress)
    {
        Swarm.Progress = progress;
        Array.Fill(Swarm.Active, true);
        BeginIteration();
        _stage = _prober is null ? Stage.Move : Stage.Probe;
    }

    private void MoveAndExcuse()
    {
        for (var block = 0; block < Swarm.Blocks; block++)
            MoveActive(block);
        foreach (var part in Parts)
            part.Excuse();
    }

    private bool Review()
    {
        var again = false;
        foreach (var part in Parts)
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
