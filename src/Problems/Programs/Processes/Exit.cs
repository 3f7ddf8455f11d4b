namespace Dunlin.Problems;

/// <summary>How a program ended: with an exit code, or else by a signal.</summary>
internal readonly record struct Exit(int Code, int Signal = 0)
{
    private const int Hangup = 1;
    private const int Interrupt = 2;
    private const int Abort = 6;
    private const int ArithmeticFault = 8;
    private const int SegmentationFault = 11;
    private const int Terminate = 15;
    private const int LastSignal = 64;

    // A shell reports a program that a signal ended by this code plus the signal.
    private const int ShellSignalBase = 128;

    /// <summary>EX_TEMPFAIL, by which a program says "not now".</summary>
    public static Exit NotNow { get; } = new(75);

    /// <summary>The program has ended, but something else in this process took its status.</summary>
    public static Exit Lost { get; } = new(0, Signal: -1);

    public bool IsClean => this == default;

    /// <summary>Whether a signal ended it, or the program that a script ran.</summary>
    public bool WasSignalled => Cause is > 0 and <= LastSignal;

    /// <summary>Whether that signal is one that asks a whole job to end.</summary>
    public bool WasTerminated => Cause is Terminate or Interrupt or Hangup;

    private int Cause => Signal != 0 ? Signal : Code - ShellSignalBase;

    public override string ToString() =>
        Signal switch
        {
            < 0 => "ended, but its exit code was lost",
            0 => FormattableString.Invariant($"ended with exit code {Code}"),
            Abort => "aborted (signal 6)",
            ArithmeticFault => "crashed with an arithmetic fault (signal 8)",
            SegmentationFault => "crashed with a segmentation fault (signal 11)",
            _ => FormattableString.Invariant($"was ended by signal {Signal}"),
        };
}
