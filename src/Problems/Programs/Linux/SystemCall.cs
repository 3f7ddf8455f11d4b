using System.Globalization;
using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>What a thread is doing.</summary>
internal enum Activity
{
    /// <summary>It runs, or waits for a processor or a disk.</summary>
    Running,

    /// <summary>It waits for something to read from one file.</summary>
    Reading,

    /// <summary>It waits for any of several files, as an event loop does.</summary>
    Polling,

    /// <summary>It waits for a child, a lock or a signal, with no timer. Only another thread can wake it.</summary>
    Dependent,

    /// <summary>It waits for a timer, or for something unknown.</summary>
    Sleeping,
}

/// <summary>The call in which a thread is blocked, from <c>/proc/ID/task/ID/syscall</c>.</summary>
/// <param name="Activity">The kind of call.</param>
/// <param name="FileNumber">For a read, the file's number in the process.</param>
internal readonly record struct SystemCall(Activity Activity, long FileNumber = -1)
{
    private static readonly CallNumbers Calls = RuntimeInformation.ProcessArchitecture switch
    {
        // read, readv, splice; poll, select, epoll_wait and their variants; wait4, waitid, pause, sigsuspend; futex.
        Architecture.X64 => new([0, 19, 275], [7, 23, 232, 270, 271, 281, 441], [61, 247, 34, 130], [202]),
        Architecture.Arm64 => new([63, 65, 76], [22, 72, 73, 441], [260, 95, 133], [98]),
        _ => new([], [], [], []),
    };

    /// <summary>Reads the call's number, which is followed by its arguments in hexadecimal.</summary>
    public static SystemCall Parse(ReadOnlySpan<char> text)
    {
        const int FutexTimeoutWord = 4;
        if (text.StartsWith("running"))
            return new(Activity.Running);
        Span<Range> words = stackalloc Range[FutexTimeoutWord + 2];
        if (
            text.Split(words, ' ') < words.Length
            || !int.TryParse(text[words[0]], CultureInfo.InvariantCulture, out var number)
        )
            return new(Activity.Sleeping);
        if (Calls.Reads.Contains(number))
            return new(Activity.Reading, Hexadecimal(text[words[1]]));
        if (Calls.Polls.Contains(number))
            return new(Activity.Polling);
        var isDependent =
            Calls.Waits.Contains(number)
            || (Calls.Futexes.Contains(number) && Hexadecimal(text[words[FutexTimeoutWord]]) == 0);
        return new(isDependent ? Activity.Dependent : Activity.Sleeping);
    }

    private static long Hexadecimal(ReadOnlySpan<char> word) =>
        long.Parse(word["0x".Length..], NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private sealed record CallNumbers(int[] Reads, int[] Polls, int[] Waits, int[] Futexes);
}
