namespace Dunlin.Problems;

/// <summary>
/// Waits for a <c>stream</c> program to ask for its next point. Running out of patience decides nothing about a value: it
/// only leads to an audit.
/// </summary>
internal sealed class ReadinessWait(Dialogue dialogue, Readiness expected, CancellationToken cancel)
{
    // A quick program is back at its input within microseconds, far sooner than a timer could tell.
    private const int QuickLooks = 4;
    private const int QuickGlances = 12;
    private const int GlancePauseMicroseconds = 20;

    // A running program probably gets somewhere, so it uses up the patience this many times more slowly.
    private const int RunningAllowance = 10;
    private const int PausesPerDoubling = 6;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);

    private TimeSpan _paused;
    private TimeSpan _patienceUsed;

    /// <summary>The most that the program has shown.</summary>
    public Readiness Seen { get; private set; }

    /// <summary>Whether the deadline passed while the program was certainly still busy with its point.</summary>
    public bool HasTimedOut { get; private set; }

    /// <summary>Waits until a new program has started, so that whatever it prints meanwhile is known to be no reply.</summary>
    public async Task ForStartAsync(Deadline deadline)
    {
        if (dialogue.Watch is not { } watch || expected == Readiness.Unknown)
            return;
        while (!dialogue.HasExited && !deadline.HasPassed && _patienceUsed < Patience)
        {
            if (watch.Look(hasReplied: false) > Readiness.Unknown && !watch.WasRunning)
                return;
            await PauseAsync(watch, usesPatience: true);
        }
    }

    /// <summary>Waits until the program has finished with its point, has exited, or has replied again.</summary>
    /// <param name="deadline">How long a program that is certainly busy may take. If null, it gets only the usual patience.</param>
    public async Task ForNextReadAsync(Deadline? deadline)
    {
        if (dialogue.Watch is not { } watch || expected == Readiness.Unknown || IsReadyAtOnce(watch))
            return;
        while (!dialogue.HasExited && !dialogue.ExtraReply.IsCompleted && _patienceUsed < Patience)
        {
            var readiness = dialogue.Execution.HasTakenInput ? watch.Look(hasReplied: true) : Readiness.Unknown;
            if (Note(readiness))
                return;

            // A program that blocks on its input comes back to it, however long that takes.
            var isBusy = deadline is not null && watch.HasBlockedOnInput && readiness == Readiness.Unknown;
            if (isBusy && deadline is { HasPassed: true })
            {
                HasTimedOut = true;
                return;
            }

            await PauseAsync(watch, usesPatience: !isBusy);
        }
    }

    private bool IsReadyAtOnce(InputWatch watch)
    {
        var looks = 0;
        for (var glances = 0; glances < QuickGlances && looks < QuickLooks; glances++)
        {
            var readiness = dialogue.Execution.HasTakenInput ? watch.Glance(expected) : Readiness.Unknown;
            if (readiness is null)
                looks++;
            if (Note(readiness ?? watch.Look(hasReplied: true)))
                return true;

            // On a busy machine, yielding would give away a whole time slice.
            Posix.Sleep(GlancePauseMicroseconds);
        }

        return false;
    }

    private bool Note(Readiness readiness)
    {
        if (readiness > Seen)
            Seen = readiness;
        return readiness >= expected;
    }

    private async Task PauseAsync(InputWatch watch, bool usesPatience)
    {
        var pause = TimeSpan.FromTicks(
            Math.Clamp(_paused.Ticks / PausesPerDoubling, ShortestPause.Ticks, LongestPause.Ticks)
        );
        await Task.Delay(pause, cancel);
        _paused += pause;
        if (usesPatience)
            _patienceUsed += watch.WasRunning ? pause / RunningAllowance : pause;
    }
}
