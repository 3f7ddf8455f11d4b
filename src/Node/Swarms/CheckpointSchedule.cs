using System.Diagnostics;

namespace Dunlin.Node;

/// <summary>When a swarm saves, and what it has saved.</summary>
internal sealed class CheckpointSchedule(TimeSpan leastInterval)
{
    // Saving never takes more than a twentieth of the time, however large the swarm.
    private const int TimeForEachSave = 20;

    private readonly Stopwatch _sinceOrdered = Stopwatch.StartNew();
    private TimeSpan _lastSaveTook;
    private long? _meetingsBeingSaved;

    /// <summary>One snapshot is written at a time, as two in flight could land in either order.</summary>
    public bool IsSaving => _meetingsBeingSaved is not null;

    /// <summary>Whether the store may hold a checkpoint of this swarm.</summary>
    public bool HasAny { get; set; }

    /// <summary>The meetings that lie before the last stored checkpoint.</summary>
    public long SavedMeetings { get; private set; }

    public void Start() => _sinceOrdered.Restart();

    /// <summary>Whether to order a checkpoint now. If so, the next interval begins.</summary>
    public bool TakeDue()
    {
        var waited = _sinceOrdered.Elapsed;
        if (IsSaving || waited < leastInterval || waited < TimeForEachSave * _lastSaveTook)
            return false;
        _sinceOrdered.Restart();
        return true;
    }

    public void Begin(long meetings)
    {
        _meetingsBeingSaved = meetings;
        HasAny = true;
    }

    public void Settle(bool isStored)
    {
        if (isStored)
            SavedMeetings = _meetingsBeingSaved!.Value;
        _meetingsBeingSaved = null;
        _lastSaveTook = _sinceOrdered.Elapsed;
    }
}
