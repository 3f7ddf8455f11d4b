using System.Diagnostics;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>One life of a <c>stream</c> program. It matches a line to each point, and notes every line too many.</summary>
internal sealed class Dialogue
{
    private readonly Lock _gate = new();
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly ProgramProblem _problem;
    private readonly TaskCompletionSource _extraReply = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource<Outcome?>? _answer;
    private volatile bool _hasExtraText;
    private volatile bool _isClosed;

    /// <summary>Starts the program by a function that takes the listener for its lines.</summary>
    public Dialogue(ProgramProblem problem, Func<Action<string?>, Execution> start)
    {
        _problem = problem;
        Execution = start(Hear);
        Watch = Execution.Linux is { } program ? new(program) : null;
        _ = Execution.Exited.ContinueWith(_ => End(), TaskScheduler.Default);
    }

    public Execution Execution { get; }

    /// <summary>Null on a system without /proc.</summary>
    public InputWatch? Watch { get; }

    /// <summary>How many points it has been sent.</summary>
    public long Points { get; private set; }

    /// <summary>How long after its start it first replied.</summary>
    public TimeSpan FirstReplyTime { get; private set; }

    public bool HasExited => Execution.Exited.IsCompleted;

    /// <summary>Whether it has exited by its own choice.</summary>
    public bool HasEndedWell =>
        HasExited && (Execution.Exited.Result.IsClean || Execution.Exited.Result == Exit.NotNow);

    public bool CanGoOn => !HasExited && !_isClosed;

    /// <summary>Whether it printed a line before it was sent its first point.</summary>
    public bool HasBanner { get; private set; }

    /// <summary>Whether the last point still waits in the pipe. A program may leave the line end for later.</summary>
    public bool HasNotReadPoint => !_isClosed && Execution.UnreadInput > "\n".Length;

    /// <summary>Whether it stopped after its last reply, which says nothing about the point that was sent since.</summary>
    public bool HasStoppedBetweenPoints =>
        Points > 1 && HasExited && (HasNotReadPoint || (Answer is null && Execution.Exited.Result.IsClean));

    /// <summary>Whether replies have been handed out that are not yet known to be in step.</summary>
    public bool HasUncheckedReplies { get; set; }

    /// <summary>Completes when the program prints a readable reply that no point is waiting for.</summary>
    public Task ExtraReply => _extraReply.Task;

    /// <summary>The line that answered the last point, or null.</summary>
    public Outcome? Answer { get; private set; }

    public static CannotRunException OutOfStep() =>
        new(
            "the program prints more than one line for a point, so its replies cannot be matched to points; print the rest to standard error, or set 'read'"
        );

    /// <summary>Takes the next line for a new point's reply. The task gives null if the program exits first.</summary>
    public Task<Outcome?> Expect()
    {
        if (Points == 0)
            PassOverStart();
        lock (_gate)
        {
            Points++;
            Answer = null;
            _answer = new();
            if (HasExited)
                _answer.SetResult(null);
            return _answer.Task;
        }
    }

    /// <summary>Closes the input, which tells the program that there are no more points.</summary>
    public void Close()
    {
        _isClosed = true;
        Execution.CloseInput();
    }

    /// <summary>Takes the text after the last line end as a line. That is right only if the program ended well.</summary>
    public void HearUnfinishedLine()
    {
        if (Execution.Output.UnfinishedLine is { } line)
            Hear(line);
        Execution.Output.ForgetUnfinishedLine();
    }

    /// <summary>Reads all that has been printed, and throws if that is more than a line for each point.</summary>
    public void ThrowIfOutOfStep()
    {
        Execution.Drain();

        // Text from a program that is ending is a farewell. Otherwise it could spoil the next reply.
        var hasText = _hasExtraText || (_problem.Call.Read is null && Execution.Output.UnfinishedLine is not null);
        if (ExtraReply.IsCompleted || (hasText && CanGoOn))
            throw OutOfStep();
    }

    // What a program prints before it has a point cannot be a reply.
    private void PassOverStart()
    {
        Execution.Drain();
        if (_problem.Call.Read is null)
            Execution.Output.ForgetUnfinishedLine();
    }

    private void Hear(string? line)
    {
        if (_problem.ReplyIn(line) is not { } reply)
            return;
        lock (_gate)
        {
            if (_answer is null)
            {
                HasBanner = true;
            }
            else if (Answer is null)
            {
                if (Points == 1)
                    FirstReplyTime = Stopwatch.GetElapsedTime(_started);
                Answer = reply;

                // Whoever awaits the answer goes on in the thread that gives it, which must then hold no lock.
                var answer = _answer;
                PipePump.RunAfterRead(() => answer.TrySetResult(reply));
            }
            else if (reply.Failure is null)
            {
                _extraReply.TrySetResult();
            }
            else
            {
                _hasExtraText = true;
            }
        }
    }

    private void End()
    {
        Watch?.Dispose();
        TaskCompletionSource<Outcome?>? answer;
        lock (_gate)
            answer = _answer;
        answer?.TrySetResult(null);
    }
}
