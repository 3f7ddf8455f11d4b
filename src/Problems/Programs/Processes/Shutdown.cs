using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>
/// Knows whether Dunlin has been told to end. A scheduler or a service manager signals the programs too, so nothing that
/// they print or return from then on is about their points.
/// </summary>
internal static class Shutdown
{
    private const double HoldShare = 0.02;
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan HoldAfterTermination = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan ShortestDelay = TimeSpan.FromMilliseconds(1);

    private static readonly Lazy<PosixSignalRegistration[]> Registrations = new(() =>
        [.. new[] { PosixSignal.SIGTERM, PosixSignal.SIGINT, PosixSignal.SIGHUP }.Select(Register)]
    );

    private static volatile bool _hasBegun;

    /// <summary>Starts to listen for the signals. What they do to Dunlin stays as it is.</summary>
    public static void Listen() => _ = Registrations.Value;

    public static void ThrowIfBegun()
    {
        if (_hasBegun)
            throw new OperationCanceledException("Dunlin is ending");
    }

    /// <summary>
    /// Gives Dunlin's own signal time to arrive after a program has ended. A program that traps its signal leaves no
    /// sign of it, so every ending is held back, by a share of its duration that is too small to matter.
    /// </summary>
    public static async Task HoldAsync(Exit exit, TimeSpan duration, CancellationToken cancel)
    {
        var hold = TimeSpan.FromTicks(Math.Min(LongestHold.Ticks, (duration * HoldShare).Ticks));
        if (exit.WasTerminated && hold < HoldAfterTermination)
            hold = HoldAfterTermination;
        if (hold >= ShortestDelay)
            await Task.Delay(hold, cancel);
        ThrowIfBegun();
    }

    private static PosixSignalRegistration Register(PosixSignal signal) =>
        PosixSignalRegistration.Create(signal, _ => _hasBegun = true);
}
