namespace Dunlin.Node;

/// <summary>
/// The time of the costly path, counted in its actors' timer ticks of half a second. A process that was frozen has missed
/// no deadline, and a test can run hours in a moment.
/// </summary>
internal sealed class Pulses
{
    public const int Second = 2;
    public const int Minute = 60 * Second;

    public long Now { get; private set; }

    public bool IsWholeSecond => Now % Second == 0;

    /// <summary>A wait that doubles with each try, from the first, up to a limit.</summary>
    public static long Backoff(int tries, long first, long most) => Math.Min(most, first << Math.Min(tries - 1, 20));

    public void Advance() => Now++;

    public long Since(long moment) => Now - moment;
}
