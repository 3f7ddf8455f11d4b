using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>
/// Moves a Unix program's output from its pipes to their printouts. Every read happens under one lock, so any thread can
/// make sure that nothing printed so far is still on its way. Asynchronous reads cannot promise that.
/// </summary>
internal sealed class PipePump
{
    // A daemon can keep the pipes open for ever, so the thread also wakes to see whether it is still wanted.
    private const int WakeMilliseconds = 1000;

    // This is the most that a program can make a pipe hold, unless it is privileged.
    private const int LargestPipe = 1 << 20;
    private const int Closed = -1;

    // Set on the pumps' own threads alone.
    [ThreadStatic]
    private static Queue<Action>? _afterRead;

    private readonly Lock _gate = new();
    private readonly (SafeHandle Handle, Printout Printout)[] _pipes;
    private readonly Posix.PollEntry[] _entries;
    private readonly byte[] _buffer = new byte[Printout.ChunkSize];
    private volatile bool _isStopped;

    public PipePump(params (SafeHandle Handle, Printout Printout)[] pipes)
    {
        _pipes = pipes;
        _entries = [.. pipes.Select(pipe => new Posix.PollEntry(Borrow(pipe.Handle)))];
        new Thread(Run, UnixChild.StackSize) { IsBackground = true, Name = "program output" }.Start();
    }

    /// <summary>
    /// For a listener of a printout: has work done once no lock is held. A pump does it on its own thread, which spares a
    /// quick program's every reply the waking of another.
    /// </summary>
    public static void RunAfterRead(Action work)
    {
        if (_afterRead is null)
            ThreadPool.QueueUserWorkItem(_ => work());
        else
            _afterRead.Enqueue(work);
    }

    /// <summary>Hands on everything that was in the pipes when this was called.</summary>
    public void Drain()
    {
        var chunks = 0;
        while (ReadReady() && chunks < LargestPipe / Printout.ChunkSize)
            chunks++;
    }

    public void Stop() => _isStopped = true;

    // The reference keeps the file's number from being given to another file while the thread uses it.
    private static int Borrow(SafeHandle handle)
    {
        var isBorrowed = false;
        handle.DangerousAddRef(ref isBorrowed);
        return (int)handle.DangerousGetHandle();
    }

    private void Run()
    {
        var watched = new Posix.PollEntry[_entries.Length];
        _afterRead = [];
        while (!_isStopped && CopyEntries(watched))
        {
            if (Posix.Poll(watched, WakeMilliseconds))
                ReadReady();
            while (_afterRead.TryDequeue(out var work))
                work();
        }

        lock (_gate)
        {
            for (var index = 0; index < _pipes.Length; index++)
            {
                End(index);
                _pipes[index].Handle.DangerousRelease();
            }
        }
    }

    /// <summary>Tells whether a pipe is still open.</summary>
    private bool CopyEntries(Posix.PollEntry[] copy)
    {
        lock (_gate)
            _entries.CopyTo(copy, 0);
        return Array.Exists(copy, entry => entry.File != Closed);
    }

    /// <summary>Reads once from each pipe that is ready, and tells whether there was one.</summary>
    private bool ReadReady()
    {
        lock (_gate)
        {
            if (!Posix.Poll(_entries, milliseconds: 0))
                return false;
            for (var index = 0; index < _entries.Length; index++)
            {
                if (!_entries[index].IsReady)
                    continue;
                var count = Posix.Read(_entries[index].File, _buffer);
                if (count > 0)
                    _pipes[index].Printout.Add(_buffer.AsSpan(0, count));
                else
                    End(index);
            }

            return true;
        }
    }

    private void End(int index)
    {
        _entries[index] = new(Closed);
        _pipes[index].Printout.End();
    }
}
