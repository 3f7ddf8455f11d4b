using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Keeps the program alive from point to point, and starts it again when it can no longer be trusted to be in step.</summary>
internal sealed class StreamSimulator(ProgramProblem problem, ProgramTrace? trace) : ProgramSimulator(problem, trace)
{
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(0.25);
    private Dialogue? _idle;

    public override void Dispose()
    {
        // The end of its input lets a program close its files and return its licence.
        if (Interlocked.Exchange(ref _idle, null) is { } idle)
        {
            _ = idle.Execution.SendAsync("", isLast: true);
            idle.Execution.Exited.Wait(Farewell);
        }

        base.Dispose();
    }

    protected override async Task<Simulation> AttemptAsync(double[] point, long number, CancellationToken cancel)
    {
        var used = Interlocked.Exchange(ref _idle, null);
        var dialogue = used is { Execution.Exited.IsCompleted: false } ? used : Restart();
        var (execution, answer) = (dialogue.Execution, dialogue.Expect());
        if (dialogue == used)
            execution.ForgetOutput();
        Send(execution, point, isLast: false);
        var isInTime = await InTimeAsync(answer, cancel);
        var reply = isInTime ? await answer : Call.TimedOut;
        if (dialogue == used && dialogue.SpokeOutOfTurn)
            throw new CannotRunException(
                "the program prints more than one line for a point, so its replies cannot be matched to points; print the rest to standard error, or set 'read'"
            );

        if (reply is null)
        {
            // A program that chose to stop after its last reply says nothing about this point.
            var exit = await execution.Ended;
            if (exit.IsClean && dialogue == used)
                return await AttemptAsync(point, number, cancel);
            reply = exit.IsClean ? Outcome.Failed("the program ended without a reply") : await CrashAsync(exit, cancel);
        }
        else if (reply.Failure is not null)
        {
            await execution.StopAsync();
        }

        var simulation = Conclude(reply, point, execution);
        if (reply.Failure is null)
            _idle = dialogue;
        else
            Close();
        return simulation;
    }

    private Dialogue Restart()
    {
        Close();
        return new(this);
    }

    /// <summary>One life of the program. An answer is null if the program ended first.</summary>
    private sealed class Dialogue
    {
        private readonly Lock _gate = new();
        private TaskCompletionSource<Outcome?> _answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private bool _isFirst = true;

        public Dialogue(StreamSimulator simulator)
        {
            Execution = simulator.Start(text => text, line => Hear(simulator.ReplyIn(line))).Execution;
            _ = Execution.Ended.ContinueWith(_ => End(), TaskScheduler.Default);
        }

        public Execution Execution { get; }

        public bool SpokeOutOfTurn { get; private set; }

        public Task<Outcome?> Expect()
        {
            lock (_gate)
            {
                // Whatever a program prints as it starts counts as its first reply, however early it comes.
                if (!_isFirst)
                    _answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
                if (!_isFirst && Execution.Ended.IsCompleted)
                    _answer.SetResult(null);
                _isFirst = false;
                return _answer.Task;
            }
        }

        private void Hear(Outcome? reply)
        {
            lock (_gate)
                SpokeOutOfTurn |=
                    reply is not null && !_answer.TrySetResult(reply) && _answer.Task.Result is { Failure: null };
        }

        private void End()
        {
            lock (_gate)
                _answer.TrySetResult(null);
        }
    }
}
