namespace Dunlin.Problems;

/// <summary>What all slots have learnt about one <c>stream</c> program, so that only one of them pays for an audit.</summary>
internal sealed class StreamHabits
{
    private readonly Lock _gate = new();
    private Task _lastAudit = Task.CompletedTask;
    private volatile Readiness _expected = Readiness.Idle;

    /// <summary>The readiness to wait for after each reply. Only an audit lowers it.</summary>
    public Readiness Expected => _expected;

    /// <summary>Whether a reply of this program has ever been accepted.</summary>
    public bool HasBeenInStep { get; set; }

    /// <summary>Whether it has ever failed. Each reply is then checked alone, so that a failure leaves none in doubt.</summary>
    public bool HasFailed { get; set; }

    /// <summary>Runs an audit, unless another slot has shown meanwhile that this readiness is all there is to see.</summary>
    /// <param name="seen">The most that the program has shown since its reply.</param>
    /// <param name="audit">Tells whether the program passed.</param>
    /// <param name="cancel">Set when the outcome is no longer wanted.</param>
    /// <returns>Whether the reply stands.</returns>
    public async Task<bool> AuditOnceAsync(Readiness seen, Func<Task<bool>> audit, CancellationToken cancel)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task earlier;
        lock (_gate)
        {
            earlier = _lastAudit;
            _lastAudit = turn.Task;
        }

        try
        {
            await earlier.WaitAsync(cancel);
            if (seen >= _expected)
                return true;
            if (!await audit())
                return false;
            _expected = seen;
            return true;
        }
        finally
        {
            turn.SetResult();
        }
    }
}
