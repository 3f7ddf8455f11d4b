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
    /// <param name="cancel">Set when the outcome is no longer wanted.</param>
    /// <exception cref="CannotRunException">No point could be evaluated on this machine.</exception>
    public abstract Task<Simulation> RunAsync(double[] point, long number, CancellationToken cancel);

    public abstract void Dispose();
}

/// <summary>What a program made of a point.</summary>
/// <param name="Outcome">A failure's reason lands in the results, so it holds nothing that differs between runs or machines.</param>
/// <param name="Errors">After a failure, the end of what the program printed.</param>
internal sealed record Simulation(Outcome Outcome, string Errors = "");

/// <summary>The program cannot be started, or may not be. The message says why, and what to do.</summary>
internal sealed class CannotRunException(string message, Exception? cause = null) : Exception(message, cause);
