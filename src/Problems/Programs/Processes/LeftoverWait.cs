namespace Dunlin.Problems;

/// <summary>What became of the reply after the program exited.</summary>
internal enum ReplyEnd
{
    Complete,
    TimedOut,

    /// <summary>A process that does not end has changed the reply, so it may not be the last word.</summary>
    Unsettled,
}

/// <summary>
/// Waits until the processes that a program left behind can no longer change its reply. Patience is used up only while
/// they are all asleep. A process that waits for a processor is not asleep, so a busy machine only makes the wait longer.
/// </summary>
/// <param name="execution">The program, which has exited.</param>
/// <param name="currentReply">Gives a text that changes whenever the results do.</param>
/// <param name="resultFiles">The files that hold results, if any do.</param>
internal sealed class LeftoverWait(Execution execution, Func<string?> currentReply, IReadOnlyList<string> resultFiles)
{
    // A daemon that wakes now and then must use up the patience, but a solver that often waits for a moment must not.
    private const int WorkWeight = 3;

    private static readonly TimeSpan FirstInterval = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LongestInterval = TimeSpan.FromMilliseconds(160);
    private static readonly TimeSpan SleeperPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RelayPatience = TimeSpan.FromSeconds(60);

    private TimeSpan _interval = FirstInterval;
    private TimeSpan _asleep;
    private List<Leftover>? _previous;
    private string? _lastReply;
    private string? _replyWhenFirstAsleep;
    private bool _hasDismissed;
    private bool _hasGivenUp;

    public async Task<ReplyEnd> WaitAsync(Deadline deadline, CancellationToken cancel)
    {
        while (!await HaveAllEndedAsync(cancel))
        {
            var leftovers = Survey();
            var kind = MostLikely(leftovers);
            execution.Drain();
            if (kind >= LeftoverKind.Relay && deadline.HasPassed)
                return ReplyEnd.TimedOut;
            Account(kind);
            if (HasWaitedEnough(kind, leftovers))
            {
                _hasGivenUp |= kind != LeftoverKind.Harmless;
                if (leftovers.Exists(leftover => leftover.WritesResults))
                    return ReplyEnd.Unsettled;
                if (_hasDismissed || execution.Linux is null)
                    return IsCutShort(leftovers) ? ReplyEnd.Unsettled : Verdict();
                Dismiss(leftovers);
            }

            _previous = leftovers;
            _interval = TimeSpan.FromTicks(Math.Min(LongestInterval.Ticks, 2 * _interval.Ticks));
        }

        return Verdict();
    }

    private async Task<bool> HaveAllEndedAsync(CancellationToken cancel)
    {
        if (!await new Deadline(_interval).WaitAsync(execution.Output.Ended, cancel))
            return false;
        if (resultFiles.Count == 0 || execution.Linux is not { Session: var session })
            return true;

        // A process needs no pipe to write a file.
        var isAlone = ProcessStatus.InSession(session).TrueForAll(id => id == session);
        if (!isAlone)
            await Task.Delay(_interval, cancel);
        return isAlone;
    }

    private List<Leftover> Survey()
    {
        if (execution.Linux is not { } program)
            return [];
        var leftovers = LeftoverSurvey.Take(program, [.. resultFiles.Select(file => Posix.RealPath(file) ?? file)]);
        return _hasDismissed ? leftovers.FindAll(leftover => leftover.IsFamily) : leftovers;
    }

    private LeftoverKind MostLikely(List<Leftover> leftovers)
    {
        if (leftovers.Count > 0)
            return leftovers.Max(leftover => leftover.Kind);

        // If the output is open and its holder cannot be seen, that could be anything.
        return _hasDismissed || execution.Output.Ended.IsCompleted ? LeftoverKind.Harmless : LeftoverKind.Asleep;
    }

    private void Account(LeftoverKind kind)
    {
        if (kind == LeftoverKind.Working)
        {
            _asleep = TimeSpan.FromTicks(Math.Max(0, (_asleep - (WorkWeight * _interval)).Ticks));
            return;
        }

        // A relay that delivers is doing its job, so what it delivers is no sign of trouble.
        var reply = currentReply() ?? "";
        if (kind == LeftoverKind.Relay && reply != _lastReply && !_hasGivenUp)
        {
            _asleep = TimeSpan.Zero;
            _replyWhenFirstAsleep = null;
        }

        _asleep += _interval;
        _lastReply = reply;
        _replyWhenFirstAsleep ??= reply;
    }

    private bool HasWaitedEnough(LeftoverKind kind, List<Leftover> leftovers) =>
        kind switch
        {
            // One survey can miss a process that starts while it is taken.
            LeftoverKind.Harmless => _previous is not null && leftovers.SequenceEqual(_previous),
            LeftoverKind.Asleep => _asleep >= SleeperPatience,
            LeftoverKind.Relay => _asleep >= RelayPatience,
            _ => false,
        };

    // A filter such as awk may hold the reply in its buffer until its input ends, so it is spared.
    private void Dismiss(List<Leftover> leftovers)
    {
        foreach (var leftover in leftovers.Where(leftover => leftover is { IsFamily: true, IsWaitingFilter: false }))
            Posix.Kill(leftover.Id);
        _hasDismissed = true;
        _asleep = TimeSpan.Zero;
    }

    private bool IsCutShort(List<Leftover> leftovers) =>
        leftovers.Exists(leftover => leftover.IsWaitingFilter) && execution.Output.UnfinishedLine is not null;

    private ReplyEnd Verdict()
    {
        execution.Drain();
        return _hasGivenUp && (currentReply() ?? "") != _replyWhenFirstAsleep ? ReplyEnd.Unsettled : ReplyEnd.Complete;
    }
}
