using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>What all ways to run a program share: retries, reading its results, and telling an interruption from a failure.</summary>
internal abstract class ProgramSimulator(ProgramProblem problem, ProgramTrace? trace) : Simulator
{
    private static readonly Outcome Deferred = Outcome.Failed($"the program {Exit.NotNow}, which means \"not now\"");

    private volatile bool _isDisposed;

    protected ProgramProblem Problem => problem;

    protected ProgramCall Call => problem.Call;

    protected ProgramTrace? Trace => trace;

    /// <summary>What to do about a folder that cannot be filled.</summary>
    protected abstract string FolderCure { get; }

    public sealed override async Task<Simulation> RunAsync(SimulationOrder order, CancellationToken cancel)
    {
        Shutdown.Listen();
        if (Call.Inputs.Misfit(order.Point, order.Seed) is { } misfit)
            return new(misfit);
        try
        {
            for (var attempt = 0; ; attempt++)
            {
                cancel.ThrowIfCancellationRequested();
                ThrowIfEnding();
                var simulation = await AttemptAsync(order, cancel);
                ThrowIfEnding();
                var isLast = simulation.Outcome.Failure is null || simulation.IsDeferred || attempt == Call.Retries;
                if (simulation.Readings?.Reply is { } reply && Reply.Slip(reply, problem.Outputs.Names) is { } slip)
                    order.Tell($"warning: {slip}");
                await TidyAsync(simulation, isLast ? order.Collect : null);
                if (isLast)
                    return simulation;
            }
        }
        catch (Exception error)
        {
            await AbortAsync();
            ThrowIfEnding();
            if (error is IOException or UnauthorizedAccessException)
                throw new CannotRunException(
                    $"the program's folder cannot be prepared ({error.Message.TrimEnd('.')}); {FolderCure}",
                    error
                );
            throw;
        }
    }

    public override void Dispose() => _isDisposed = true;

    /// <summary>The failure of a program that ended badly.</summary>
    protected static Outcome FailureOf(Exit exit)
    {
        if (exit == Exit.Lost)
            throw new CannotRunException($"the program {exit}; something else in this process waits for its children");
        return exit == Exit.NotNow ? Deferred : Outcome.Failed($"the program {exit}");
    }

    protected abstract Task<Simulation> AttemptAsync(SimulationOrder order, CancellationToken cancel);

    /// <summary>Does away with what an attempt has left, after showing its folder to whoever wants it.</summary>
    protected abstract Task TidyAsync(Simulation simulation, Func<EndedFolder, Simulation, Task>? collect);

    /// <summary>Ends an attempt that will have no outcome.</summary>
    protected abstract Task AbortAsync();

    /// <summary>The simulation of a program that did not run to its end.</summary>
    protected Simulation Failed(Outcome failure, string lastWords) =>
        new(failure, lastWords)
        {
            TimedOutAfter = failure == Call.TimedOut ? Call.Timeout : null,
            IsDeferred = failure == Deferred,
        };

    /// <summary>The simulation of a program that has given a reply, some outputs, or both.</summary>
    protected Simulation Conclude(Outcome reply, IEnumerable<Reading> found, double[] point, Func<string> lastWords)
    {
        var readings = new Readings(reply, [.. problem.Outputs.In(reply), .. found]);
        var outcome = problem.Complete(readings, point);
        if (outcome.Failure is null)
            return new(outcome) { Readings = readings };
        var hint = problem.Outputs.Among(readings).Find(reading => reading.Absence is not null)?.Hint;
        return new(outcome, $"{lastWords()}\n{hint}".Trim()) { Readings = readings };
    }

    /// <summary>Whether an exit code leaves no room for results.</summary>
    protected bool IsFailure(Exit exit) =>
        Call.Dakota is not null && problem.NeedsReply ? DakotaDriver.IsFailure(exit) : !exit.IsClean;

    /// <summary>Reads the results of a program that was run for one point, and of which nothing is still at work.</summary>
    /// <param name="order">Its order.</param>
    /// <param name="folder">Its folder.</param>
    /// <param name="exit">How it ended, which is no failure in itself.</param>
    /// <param name="printedReply">Gives the reply on its standard output.</param>
    /// <param name="lastWords">Gives the end of what it printed.</param>
    protected async Task<Simulation> HarvestAsync(
        SimulationOrder order,
        EndedFolder folder,
        Exit exit,
        Func<Outcome> printedReply,
        Func<string> lastWords
    )
    {
        var reply = Call.Dakota switch
        {
            null => printedReply(),
            var driver => problem.NeedsReply ? driver.ReplyIn(folder.Path, order.Id, exit, trace) : Reply.Empty,
        };
        if (reply is null)
            return Failed(FailureOf(exit), lastWords());

        // A large result file takes too long for the threads that carry messages.
        var found =
            problem.Outputs.Patterns.Count == 0
                ? []
                : await Blocking.Run(() => problem.Outputs.Find(folder.Path, folder.StandardOutput));
        return Conclude(reply, found, order.Point, lastWords);
    }

    /// <summary>Whatever came from a program that was being ended says nothing about its point.</summary>
    protected void ThrowIfEnding()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        Shutdown.ThrowIfBegun();
    }
}
