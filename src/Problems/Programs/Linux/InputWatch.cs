using Microsoft.Win32.SafeHandles;

namespace Dunlin.Problems;

/// <summary>How sure it is that a <c>stream</c> program has finished with its point, from least to most.</summary>
internal enum Readiness
{
    /// <summary>Nothing is seen to wait for input.</summary>
    Unknown,

    /// <summary>A thread waits for input, but another thread, a timer or another machine could still print.</summary>
    Listening,

    /// <summary>Whatever prints the replies can do nothing until the next point comes.</summary>
    Idle,
}

/// <summary>Tells from /proc whether a <c>stream</c> program waits for its next point.</summary>
internal sealed class InputWatch(LinuxProgram program) : IDisposable
{
    private const int StandardInput = 0;
    private const int StandardOutput = 1;

    private readonly Lock _gate = new();
    private Dictionary<int, string> _writtenBefore = [];
    private Listener? _listener;
    private bool _isDisposed;

    /// <summary>Whether the program has been seen blocked in a read of its input, so that it can be expected there again.</summary>
    public bool HasBlockedOnInput { get; private set; }

    /// <summary>Whether a thread was running at the last full look.</summary>
    public bool WasRunning { get; private set; }

    /// <summary>Looks only at the thread that listened last, which takes microseconds. Gives null if that cannot tell.</summary>
    public Readiness? Glance(Readiness wanted)
    {
        lock (_gate)
        {
            if (_listener is not { } listener || listener.Proves < wanted)
                return null;
            var call = SystemCall.Parse(ProcFiles.Read(listener.CallFile));
            if (call.Activity == Activity.Running)
                return Readiness.Unknown;

            // A shell reads other pipes under the same number.
            var isBack =
                call == listener.Thread.Call
                && (
                    call.Activity == Activity.Polling
                    || ProcFiles.OpenFile(listener.Thread.Process, call.FileNumber) == program.Input
                );
            return isBack ? listener.Proves : null;
        }
    }

    /// <summary>Looks at every thread of the program and of all that it has started.</summary>
    /// <param name="hasReplied">Whether a reply has come since the program was last found ready.</param>
    public Readiness Look(bool hasReplied)
    {
        var threads = Threads();
        WasRunning = threads.Exists(thread => thread.IsRunning);
        var reader = threads.Find(thread => thread.Source == program.Input);
        if ((reader ?? threads.Find(IsEventLoop)) is not { } listener)
            return Readiness.Unknown;
        HasBlockedOnInput |= reader is not null;

        var isReplier = hasReplied && reader is not null && IsOnlyWriter(reader, threads);
        Remember(listener, isReplier ? Readiness.Idle : Readiness.Listening);
        if (!hasReplied)
            _writtenBefore = threads.ToDictionary(thread => thread.Id, thread => thread.Written);

        // Threads are seen one after another, so work could pass between them unseen. A second look rules that out.
        var isIdle = isReplier || (threads.TrueForAll(thread => thread.IsPassive) && threads.SequenceEqual(Threads()));
        return isIdle ? Readiness.Idle : Readiness.Listening;
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _listener?.CallFile.Dispose();
            _listener = null;
        }
    }

    private List<ThreadStatus> Threads()
    {
        var processes = ProcessStatus.InSession(program.Session);
        var threads = new List<ThreadStatus>();
        for (var index = 0; index < processes.Count; index++)
        {
            foreach (var thread in ThreadStatus.Of(processes[index]))
            {
                threads.Add(thread);

                // A child may have started a session of its own.
                processes.AddRange(thread.Children().Except(processes).ToList());
            }
        }

        return threads;
    }

    private bool IsEventLoop(ThreadStatus thread) =>
        thread.Call.Activity == Activity.Polling
        && thread.Id == thread.Process
        && ProcFiles.OpenFile(thread.Process, StandardInput) == program.Input;

    // If the thread that reads the points also prints the replies, then helper threads that spin or tick do not matter.
    private bool IsOnlyWriter(ThreadStatus reader, List<ThreadStatus> threads) =>
        reader.Written is not ""
        && threads.TrueForAll(thread => HasWritten(thread) == (thread == reader))
        && ProcFiles.OpenFile(reader.Process, StandardOutput) == program.Output;

    private bool HasWritten(ThreadStatus thread) => thread.Written != _writtenBefore.GetValueOrDefault(thread.Id, "0");

    private void Remember(ThreadStatus thread, Readiness proves)
    {
        lock (_gate)
        {
            if (_isDisposed || (_listener?.Thread.Id == thread.Id && _listener.Proves > proves))
                return;
            _listener?.CallFile.Dispose();
            _listener = new(thread, Posix.OpenToRead(thread.CallFile), proves);
        }
    }

    private sealed record Listener(ThreadStatus Thread, SafeFileHandle CallFile, Readiness Proves);
}
