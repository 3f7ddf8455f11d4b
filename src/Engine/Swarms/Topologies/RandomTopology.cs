namespace Dunlin.Engine;

/// <summary>Clerc's adaptive topology: each particle informs a few others, who are drawn afresh after an iteration with no new leader.</summary>
internal sealed class RandomTopology(Swarm swarm, int informed) : Topology(swarm, isLocal: true)
{
    private readonly List<int>[] _informants = [.. Enumerable.Range(0, swarm.Count).Select(_ => new List<int>())];
    private bool _isDrawn,
        _hasGained;

    public override int Size(int particle) => _informants[particle].Count;

    public override int Neighbour(int particle, int index) => _informants[particle][index];

    public override void Begin()
    {
        if (!_isDrawn || !_hasGained)
            Draw();
        (_isDrawn, _hasGained) = (true, false);
    }

    public override void Learn() => _hasGained |= Swarm.HasGained;

    public override void Sync(SavedState state)
    {
        state.Sync(ref _isDrawn);
        state.Sync(ref _hasGained);
        foreach (var informants in _informants)
            state.Sync(informants);
    }

    private void Draw()
    {
        foreach (var informants in _informants)
            informants.Clear();
        for (var particle = 0; particle < Swarm.Count; particle++)
        {
            for (var link = 0; link < informed; link++)
            {
                var other = Swarm.Random.Below(Swarm.Count);
                if (other != particle && (_informants[other] is not [.., var last] || last != particle))
                    _informants[other].Add(particle);
            }
        }
    }
}
