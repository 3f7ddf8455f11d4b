using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>
/// Keeps the program alive from point to point. A line counts as a reply only when the program has finished with the
/// point and has printed no other. After any failure the program is started again.
/// </summary>
internal sealed class StreamSimulator(ProgramProblem problem, ProgramTrace? trace) : LocalSimulator(problem, trace)
{
    // A program that stops by itself every few points is thus never left with unchecked replies.
    private const int PointsCheckedAlone = 100;

    private static readonly TimeSpan QuickReply = TimeSpan.FromMilliseconds(2.5);
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan UsualEnding = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestControl = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestControl = TimeSpan.FromMinutes(5);

    private Dialogue? _idle;

    private StreamHabits Habits => Problem.StreamHabits;

    public override async Task ConfirmAsync(CancellationToken cancel)
    {
        if (Interlocked.Exchange(ref _idle, null) is not { } dialogue)
            return;
        try
        {
            if (dialogue.HasUncheckedReplies && await CheckAsync(dialogue, new(Call.Timeout), cancel) is { } failure)
                throw CannotCheck(failure);
            dialogue.ThrowIfOutOfStep();
            KeepOrClose(dialogue, dialogue.CanGoOn);
        }
        catch
        {
            await AbortAsync();
            ThrowIfEnding();
            throw;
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

    protected override async Task<Simulation> AttemptAsync(SimulationOrder order, CancellationToken cancel)
    {
        var dialogue = TakeIdle() ?? await RestartAsync(cancel);
        var execution = dialogue.Execution;
        var reply = await AskAsync(dialogue, order, cancel);
        if (reply.Failure is null)
        {
            Habits.HasBeenInStep = true;
        }
        else
        {
            ThrowIfEarlierRepliesAreInDoubt(dialogue, reply);
            if (dialogue.HasStoppedBetweenPoints)
                return await AttemptAsync(order, cancel);
            Habits.HasFailed = true;
        }

        var livesOn = reply.Failure is null && (dialogue.CanGoOn || dialogue.HasUncheckedReplies);
        if (!livesOn)
            await (dialogue.HasExited ? execution.CollectLastWordsAsync() : execution.StopAsync());
        execution.Show(Trace);
        var simulation = reply.Failure is null
            ? Conclude(reply, found: [], order.Point, () => execution.LastWords)
            : Failed(reply, execution.LastWords);
        KeepOrClose(dialogue, livesOn);
        return simulation;
    }

    // The folder belongs to the program, which outlives the point.
    protected override Task TidyAsync(Simulation simulation, Func<EndedFolder, Simulation, Task>? collect) =>
        Task.CompletedTask;

    private static CannotRunException CannotCheck(Outcome failure) =>
        new(
            $"{failure.Failure} after it printed a line and before it read the next point, so its last lines may not be replies; print anything else to standard error, and exit with 0 between points"
        );

    // A program that read this point and printed no reply had finished all earlier points, with one line for each.
    private static void ThrowIfEarlierRepliesAreInDoubt(Dialogue dialogue, Outcome failure)
    {
        dialogue.Execution.Drain();
        if (!dialogue.HasUncheckedReplies)
            return;
        if (dialogue.ExtraReply.IsCompleted)
            throw Dialogue.OutOfStep();
        if (dialogue.Answer is { Failure: null } || (dialogue.HasNotReadPoint && !dialogue.HasEndedWell))
            throw CannotCheck(failure);
    }

    private async Task<Outcome> AskAsync(Dialogue dialogue, SimulationOrder order, CancellationToken cancel)
    {
        var deadline = new Deadline(Call.Timeout);
        var answer = dialogue.Expect();
        Send(dialogue.Execution, order, isLast: false);
        if (!await deadline.WaitAsync(answer, cancel))
            return Call.TimedOut;
        if (await answer is not { } reply)
            return await AfterExitAsync(dialogue, deadline, cancel)
                ?? dialogue.Answer
                ?? Outcome.Failed("the program ended without a reply");
        if (reply.Failure is not null)
            return await AfterUnreadableAsync(dialogue, reply, deadline, cancel);
        if (dialogue.HasNotReadPoint)
            throw Dialogue.OutOfStep();

        // Waiting after each of a quick program's replies would slow it, so ConfirmAsync checks them together.
        if (deadline.Elapsed < QuickReply && dialogue.Points > PointsCheckedAlone && !Habits.HasFailed)
        {
            dialogue.HasUncheckedReplies = true;
            return reply;
        }

        return await CheckAsync(dialogue, deadline, cancel) ?? reply;
    }

    private void KeepOrClose(Dialogue dialogue, bool isKept)
    {
        if (isKept)
            _idle = dialogue;
        else
            Close();
    }

    private Dialogue? TakeIdle()
    {
        if (Interlocked.Exchange(ref _idle, null) is not { Execution.IsDisposed: false } idle)
            return null;

        // With unchecked replies, even a program that has exited is asked, because its ending decides about them.
        if (!idle.HasUncheckedReplies)
        {
            idle.ThrowIfOutOfStep();
            if (idle.HasExited)
                return null;
        }

        idle.Execution.ForgetLastWords();
        return idle;
    }

    private async Task<Dialogue> RestartAsync(CancellationToken cancel)
    {
        Close();
        var dialogue = Begin();
        await new ReadinessWait(dialogue, Habits.Expected, cancel).ForStartAsync(new(Call.Timeout));
        return dialogue;
    }

    private Dialogue Begin() => new(Problem, hear => Start(new(Point: [], Id: 0), hear));

    /// <summary>
    /// Makes sure that the program has finished, with one line for each point. Gives null, or the failure that takes the
    /// place of its last reply.
    /// </summary>
    private async Task<Outcome?> CheckAsync(Dialogue dialogue, Deadline attempt, CancellationToken cancel)
    {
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
        dialogue.HasUncheckedReplies = false;
        return null;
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

    /// <summary>Reads the rest of what a program printed before it exited by itself. Gives its failure, or null.</summary>
    private async Task<Outcome?> AfterExitAsync(Dialogue dialogue, Deadline attempt, CancellationToken cancel)
    {
        var exit = await dialogue.Execution.Exited;
        var failure = exit.IsClean ? await ReadToEndAsync(dialogue, attempt, cancel) : FailureOf(exit);
        await Shutdown.HoldAsync(exit, attempt.Elapsed, cancel);
        if (failure is not null || dialogue.Answer is not { Failure: null })
            return failure;
        if (dialogue.HasNotReadPoint)
            throw Dialogue.OutOfStep();
        dialogue.ThrowIfOutOfStep();
        dialogue.HasUncheckedReplies = false;
        return null;
    }

    private async Task<Outcome?> ReadToEndAsync(Dialogue dialogue, Deadline deadline, CancellationToken cancel)
    {
        // A later reply is refused in any case, so there is no need to follow the text.
        var end = await new LeftoverWait(dialogue.Execution, () => null, resultFiles: []).WaitAsync(deadline, cancel);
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
