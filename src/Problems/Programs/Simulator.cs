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
    /// <exception cref="CannotRunException">No point could be evaluated on this machine.</exception>
    public abstract Task<Simulation> RunAsync(SimulationOrder order, CancellationToken cancel);

    /// <summary>
    /// Makes sure that every reply since the last call belongs to its point. No reply may be stored or used before this
    /// has returned.
    /// </summary>
    /// <exception cref="CannotRunException">The program is out of step, so those replies are void.</exception>
    public virtual Task ConfirmAsync(CancellationToken cancel) => Task.CompletedTask;

    public abstract void Dispose();
}

/// <summary>One evaluation to make.</summary>
/// <param name="Point">A value for each variable.</param>
/// <param name="Id">Tells it from the others of its study. A Dakota driver gets it as <c>eval_id</c>.</param>
/// <param name="Seed">Its seed, if the problem is noisy. Every retry gets the same.</param>
internal sealed record SimulationOrder(double[] Point, long Id, int? Seed = null)
{
    /// <summary>Where its job lives, if the problem has a queue. Whoever is given the same folder later finds the job there.</summary>
    public string? JobFolder { get; init; }

    /// <summary>Whether a cancellation only means that this process stops, so that a job should run on.</summary>
    public Func<bool> MayOutliveCancellation { get; init; } = () => false;

    /// <summary>Tells the user something, which it may do many times.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    /// <summary>Is shown the folder of the last attempt, before that is removed.</summary>
    public Func<EndedFolder, Simulation, Task>? Collect { get; init; }
}

/// <summary>The folder of a program that has ended, and the files that hold what it printed.</summary>
internal sealed record EndedFolder(string Path, string StandardOutput, string StandardError);

/// <summary>Where and when a job ran.</summary>
internal sealed record JobTiming(string Node, DateTimeOffset Began, TimeSpan Duration);

/// <summary>What a program made of a point.</summary>
/// <param name="Outcome">A failure's reason lands in the results, so it holds nothing that differs between runs or machines.</param>
/// <param name="Errors">After a failure, the end of what the program printed.</param>
internal sealed record Simulation(Outcome Outcome, string Errors = "")
{
    /// <summary>What was read, before the study's formulas were applied; null if the program did not run to its end.</summary>
    public Readings? Readings { get; init; }

    /// <summary>The limit that the last attempt passed, if that is the failure.</summary>
    public TimeSpan? TimedOutAfter { get; init; }

    /// <summary>Whether the program said "not now" by exit code 75. That is no failure: the point is tried again later.</summary>
    public bool IsDeferred { get; init; }

    /// <summary>Null unless it was a job of a queue.</summary>
    public JobTiming? Job { get; init; }

    /// <summary>To be called once the outcome is stored. Until then a job's folder holds the only lasting copy of it.</summary>
    public Action? Release { get; init; }
}

/// <summary>The program cannot be started, or may not be. The message says why, and what to do.</summary>
internal sealed class CannotRunException(string message, Exception? cause = null) : Exception(message, cause);
