namespace Dunlin.Problems;

/// <summary>The attempts whose jobs are being submitted or waited for.</summary>
internal sealed class OpenAttempts
{
    private readonly Lock _gate = new();
    private readonly List<Task> _attempts = [];

    public Task<Simulation> Add(Task<Simulation> attempt)
    {
        lock (_gate)
        {
            _attempts.RemoveAll(earlier => earlier.IsCompleted);
            _attempts.Add(attempt);
        }

        return attempt;
    }

    /// <summary>Completes when all that are open now have ended, in whatever way.</summary>
    public async Task WhenEnded()
    {
        Task all;
        lock (_gate)
            all = Task.WhenAll(_attempts);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
