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

    public void CountSwarms(int change) => Interlocked.Add(ref _swarms, change);

    public void CountEvaluations(long count) => Interlocked.Add(ref _evaluations, count);
}
