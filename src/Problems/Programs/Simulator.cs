using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A problem that an outside program evaluates.</summary>
internal interface ISimulated
{
    /// <summary>A simulator for one slot. It starts nothing until it is first run.</summary>
    Simulator Open();
}

/// <summary>Runs one evaluation at a time. Disposing of it, from any thread, ends its processes.</summary>
internal abstract class Simulator : IDisposable
{
    /// <summary>Evaluates a point, with the study's timeout and retries. Cancelling ends the program.</summary>
    /// <param name="point">A value for each variable.</param>
    /// <param name="number">The evaluation's number in its trial, from 1.</param>
    /// <param name="seed">The evaluation's seed, if the problem is noisy. Every retry gets the same.</param>
    /// <param name="cancel">Set when the outcome is no longer wanted.</param>
    /// <exception cref="CannotRunException">No point could be evaluated on this machine.</exception>
    public abstract Task<Simulation> RunAsync(double[] point, long number, int? seed, CancellationToken cancel);

    /// <summary>
    /// Makes sure that every reply since the last call belongs to its point. No reply may be stored or used before this
    /// has returned.
    /// </summary>
    /// <exception cref="CannotRunException">The program is out of step, so those replies are void.</exception>
    public virtual Task ConfirmAsync(CancellationToken cancel) => Task.CompletedTask;

    public abstract void Dispose();
}

/// <summary>What a program made of a point.</summary>
/// <param name="Outcome">A failure's reason lands in the results, so it holds nothing that differs between runs or machines.</param>
/// <param name="Errors">After a failure, the end of what the program printed.</param>
internal sealed record Simulation(Outcome Outcome, string Errors = "")
{
    /// <summary>The finite numbers that the program replied, before the study's formulas were added; null if there were none.</summary>
    public Outcome? Reply { get; init; }

    /// <summary>Whether the failure is that the last attempt passed the study's timeout.</summary>
    public bool IsTimeout { get; init; }

    /// <summary>Whether the program said "not now" by exit code 75. That is no failure: the point is tried again later.</summary>
    public bool IsDeferred { get; init; }
}

/// <summary>The program cannot be started, or may not be. The message says why, and what to do.</summary>
internal sealed class CannotRunException(string message, Exception? cause = null) : Exception(message, cause);
