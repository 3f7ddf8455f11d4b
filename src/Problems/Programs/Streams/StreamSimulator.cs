using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>
/// Keeps the program alive from point to point. A line counts as a reply only when the program has finished with the
/// point and has printed no other. After any failure the program is started again.
/// </summary>
internal sealed class StreamSimulator(ProgramProblem problem, ProgramTrace? trace) : ProgramSimulator(problem, trace)
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan UsualEnding = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestControl = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestControl = TimeSpan.FromMinutes(5);

    private Dialogue? _idle;

    private StreamHabits Habits => Problem.StreamHabits;

    // Each reply was checked when it came, so only a line that has come since then is left to find.
    public override Task ConfirmAsync(CancellationToken cancel)
    {
        try
        {
            Volatile.Read(ref _idle)?.ThrowIfOutOfStep();
            return Task.CompletedTask;
        }
        catch (CannotRunException refusal)
        {
            _idle = null;
            Close();

            // A program that traps a signal may print as it ends.
            Shutdown.ThrowIfBegun();
            return Task.FromException(refusal);
        }
    }

    public override void Dispose()
    {
        // The end of its input lets a program close its files and return its licence.
        if (Interlocked.Exchange(ref _idle, null) is { } idle)
        {
            idle.Close();
            idle.Execution.Exited.Wait(Farewell);
        }

        base.Dispose();
    }

    protected override async Task<Simulation> AttemptAsync(double[] point, long number, CancellationToken cancel)
    {
        var dialogue = TakeIdle() ?? await RestartAsync(cancel);
        var deadline = new Deadline(Call.Timeout);
        var execution = dialogue.Execution;
        var answer = dialogue.Expect();
        Send(execution, point, isLast: false);

        var reply = await deadline.WaitAsync(answer, cancel) ? await answer : Call.TimedOut;
        if (reply is null)
        {
            reply = await AfterExitAsync(dialogue, deadline, cancel);

            // A program that stopped after its last reply says nothing about this point.
            if (dialogue is { Points: > 1, Answer: null } && HasStoppedBetweenPoints(execution))
                return await AttemptAsync(point, number, cancel);
        }
        else if (reply.Failure is null)
        {
            reply = await CheckAsync(dialogue, reply, deadline, cancel);
        }
        else if (reply != Call.TimedOut)
        {
            reply = await AfterUnreadableAsync(dialogue, reply, deadline, cancel);
        }

        var livesOn = reply.Failure is null && !dialogue.HasExited && !dialogue.IsClosed;
        if (!livesOn)
            await (dialogue.HasExited ? execution.CollectLastWordsAsync() : execution.StopAsync());
        if (reply.Failure is null)
            Habits.HasBeenInStep = true;
        var simulation = Conclude(reply, point, execution);
        if (livesOn)
            _idle = dialogue;
        else
            Close();
        return simulation;
    }

    private static bool HasStoppedBetweenPoints(Execution execution) =>
        execution.Exited.Result.IsClean || execution.UnreadInput > 0;

    private Dialogue? TakeIdle()
    {
        if (Interlocked.Exchange(ref _idle, null) is not { Execution.IsDisposed: false } idle)
            return null;
        idle.ThrowIfOutOfStep();
        idle.Execution.ForgetLastWords();
        return idle.HasExited ? null : idle;
    }

    private async Task<Dialogue> RestartAsync(CancellationToken cancel)
    {
        Close();
        var dialogue = Begin();
        await new ReadinessWait(dialogue, Habits.Expected, cancel).ForStartAsync(new(Call.Timeout));
        return dialogue;
    }

    private Dialogue Begin() => new(Problem, hear => Start(text => text, hear));

    /// <summary>Gives the reply once it is known to be the point's only line, or else the failure that takes its place.</summary>
    private async Task<Outcome> CheckAsync(Dialogue dialogue, Outcome reply, Deadline attempt, CancellationToken cancel)
    {
        if (dialogue.HasNotReadPoint)
            throw Dialogue.OutOfStep();
        var expected = Habits.Expected;
        var wait = new ReadinessWait(dialogue, expected, cancel);
        await wait.ForNextReadAsync(new Deadline(Call.Timeout));
        if (dialogue.HasExited)
            return await AfterExitAsync(dialogue, attempt, cancel);
        if (wait.HasTimedOut)
            return Call.TimedOut;
        if (wait.Seen < expected && !dialogue.ExtraReply.IsCompleted)
        {
            if (!await Habits.AuditOnceAsync(wait.Seen, () => AuditAsync(dialogue, cancel), cancel))
                return Call.TimedOut;
        }

        dialogue.ThrowIfOutOfStep();
        return reply;
    }

    /// <summary>The outcome of a point whose line is no reply. An exit that follows the line says more than the line does.</summary>
    private async Task<Outcome> AfterUnreadableAsync(
        Dialogue dialogue,
        Outcome failure,
        Deadline attempt,
        CancellationToken cancel
    )
    {
        var cameEarly = dialogue.HasNotReadPoint;
        if (dialogue.Watch is not null && Habits.Expected == Readiness.Idle)
            await new ReadinessWait(dialogue, Readiness.Idle, cancel).ForNextReadAsync(deadline: null);
        else
            await new Deadline(Farewell).WaitAsync(dialogue.Execution.Exited, cancel);
        if (dialogue.HasExited && dialogue.Execution.Exited.Result is { IsClean: false } exit)
        {
            await Shutdown.HoldAsync(exit, attempt.Elapsed, cancel);
            return FailureOf(exit);
        }

        // A banner is no fault of the point, and would make every point fail.
        dialogue.Execution.Drain();
        var isBanner = cameEarly || (dialogue.ExtraReply.IsCompleted && !Habits.HasBeenInStep);
        return dialogue.Points == 1 && isBanner ? throw Dialogue.OutOfStep() : failure;
    }

    /// <summary>The outcome of the point during which the program exited by itself.</summary>
    private async Task<Outcome> AfterExitAsync(Dialogue dialogue, Deadline attempt, CancellationToken cancel)
    {
        var exit = await dialogue.Execution.Exited;
        var failure = exit.IsClean ? await ReadToEndAsync(dialogue, attempt, cancel) : FailureOf(exit);
        await Shutdown.HoldAsync(exit, attempt.Elapsed, cancel);
        if (failure is null && dialogue.Answer is { Failure: null })
            dialogue.ThrowIfOutOfStep();
        return failure ?? dialogue.Answer ?? Outcome.Failed("the program ended without a reply");
    }

    private async Task<Outcome?> ReadToEndAsync(Dialogue dialogue, Deadline deadline, CancellationToken cancel)
    {
        // A later reply is refused in any case, so there is no need to follow the text.
        var end = await new LeftoverWait(dialogue.Execution, () => null).WaitAsync(deadline, cancel);
        if (end == ReplyEnd.Complete)
            dialogue.HearUnfinishedLine();
        return FailureOf(end);
    }

    /// <summary>
    /// Checks a program that cannot be seen to finish a point, such as one behind ssh: closes its input, and reads its
    /// output to the end. Throws if another reply comes, and gives false if the timeout passes first.
    /// </summary>
    private async Task<bool> AuditAsync(Dialogue dialogue, CancellationToken cancel)
    {
        // The audit speaks for later starts too, when the same line could come after the first point is sent.
        if (dialogue.HasBanner)
            throw Dialogue.OutOfStep();
        dialogue.Close();
        var deadline = new Deadline(Call.Timeout);
        var over = Task.WhenAny(dialogue.Execution.Exited, dialogue.ExtraReply);
        if (!await new Deadline(UsualEnding).WaitAsync(over, cancel))
        {
            var isAtWork = await EndsWithoutPointsAsync(over, dialogue.FirstReplyTime, cancel);
            if (isAtWork && !await deadline.WaitAsync(over, cancel))
                return false;
        }

        // Many programs take the end of their input for an error, so the exit code says nothing about the point.
        if (dialogue.HasExited && await ReadToEndAsync(dialogue, deadline, cancel) is not null)
            return false;
        dialogue.ThrowIfOutOfStep();
        return true;
    }

    /// <summary>
    /// A program that does not end with its input is either still at work or never ends. A second copy that gets no point
    /// tells which, and costs no simulation.
    /// </summary>
    private async Task<bool> EndsWithoutPointsAsync(Task auditOver, TimeSpan replyTime, CancellationToken cancel)
    {
        using var simulator = new StreamSimulator(Problem, trace: null);
        var control = simulator.Begin();
        control.Close();

        // The first copy had started by the time it replied.
        var limit = TimeSpan.FromTicks(Math.Min(LongestControl.Ticks, (ShortestControl + (2 * replyTime)).Ticks));
        await new Deadline(limit).WaitAsync(Task.WhenAny(control.Execution.Exited, auditOver), cancel);
        return control.HasExited && control.Execution.Exited.Result.IsClean;
    }
}
