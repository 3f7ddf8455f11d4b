namespace Dunlin.Node;

/// <summary>
/// Notices that this process has stood still for so long that the cluster may have replaced it. Akka takes some seconds
/// to tell it so, and meanwhile its old dispatchers would lease points that others have simulated since.
/// </summary>
/// <param name="clock">Its time of day is used, because a monotonic clock stops while a machine is suspended.</param>
internal sealed class FreezeWatch(TimeProvider clock)
{
    // As long as the failure detector waits for a heartbeat.
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private DateTimeOffset? _lastBeat;
    private bool _isInDoubt;

    /// <summary>How often this process has been frozen. Only the caller of <see cref="Beat"/> may read it.</summary>
    public int Freezes { get; private set; }

    /// <summary>Whether this member may have been replaced. It holds from the moment of waking, and any thread may read it.</summary>
    public bool IsInDoubt
    {
        get
        {
            lock (_gate)
                return _isInDoubt || IsBeatOverdue;
        }
    }

    private bool IsBeatOverdue => clock.GetUtcNow() - _lastBeat > LongestPause;

    /// <summary>To be called every second. The doubt ends when every other member has heard of the last freeze.</summary>
    /// <param name="freezesHeard">For each other member, the count of <see cref="Freezes"/> that it last sent back.</param>
    public void Beat(IEnumerable<int> freezesHeard)
    {
        lock (_gate)
        {
            if (IsBeatOverdue)
            {
                Freezes++;
                _isInDoubt = true;
            }

            _lastBeat = clock.GetUtcNow();
            if (freezesHeard.All(heard => heard == Freezes))
                _isInDoubt = false;
        }
    }
}
