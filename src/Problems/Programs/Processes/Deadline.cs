using System.Diagnostics;

namespace Dunlin.Problems;

/// <summary>A time limit that starts when it is made. The limit may be infinite.</summary>
internal readonly struct Deadline(TimeSpan limit)
{
    private readonly long _began = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_began);

    public bool HasPassed => Remaining == TimeSpan.Zero;

    private TimeSpan Remaining =>
        limit == Timeout.InfiniteTimeSpan ? limit : TimeSpan.FromTicks(Math.Max(0, (limit - Elapsed).Ticks));

    /// <summary>Waits for a task, and tells whether it ended in time.</summary>
    public async Task<bool> WaitAsync(Task task, CancellationToken cancel)
    {
        await task.WaitAsync(Remaining, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!task.IsCompleted)
            cancel.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }
}
