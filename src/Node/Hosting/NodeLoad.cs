namespace Dunlin.Node;

/// <summary>What this member is doing. Any thread may count and read.</summary>
internal sealed class NodeLoad
{
    private int _swarms;
    private long _evaluations;

    public int Swarms => Volatile.Read(ref _swarms);

    /// <summary>Workers that are evaluating.</summary>
    public int Workers
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    public long Evaluations => Volatile.Read(ref _evaluations);

    public void CountEvaluations(long count) => Interlocked.Add(ref _evaluations, count);

    /// <summary>Whether one swarm is among those counted.</summary>
    internal sealed class SwarmCount(NodeLoad load)
    {
        private bool _isCounted;

        public void Set(bool isCounted)
        {
            if (_isCounted != isCounted)
                Interlocked.Add(ref load._swarms, isCounted ? 1 : -1);
            _isCounted = isCounted;
        }
    }
}
