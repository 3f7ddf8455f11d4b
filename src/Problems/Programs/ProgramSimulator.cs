using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>What the modes share: a folder and a program that end together, retries, and telling an interruption from a failure.</summary>
internal abstract class ProgramSimulator(ProgramProblem problem, ProgramTrace? trace) : Simulator
{
    private static readonly Outcome Deferred = Outcome.Failed($"the program {Exit.NotNow}, which means \"not now\"");

    private static readonly Outcome Unsettled = Outcome.Failed(
        "a process that the program left running was still writing the reply; wait for it, or send its output elsewhere"
    );

    private readonly Lock _gate = new();
    private Execution? _execution;
    private string? _folder;
    private volatile bool _isDisposed;

    protected ProgramProblem Problem => problem;

    protected ProgramCall Call => problem.Call;

    protected ProgramTrace? Trace => trace;

    public sealed override async Task<Simulation> RunAsync(
        double[] point,
        long number,
        int? seed,
        CancellationToken cancel
    )
    {
        Shutdown.Listen();
        try
        {
            for (var attempt = 0; ; attempt++)
            {
                cancel.ThrowIfCancellationRequested();
                ThrowIfEnding();
                var simulation = await AttemptAsync(point, number, seed, cancel);
                ThrowIfEnding();
                if (simulation.Outcome.Failure is null || simulation.IsDeferred || attempt == Call.Retries)
                    return simulation;
            }
        }
        catch (Exception error)
        {
            Close();
            ThrowIfEnding();
            if (error is IOException or UnauthorizedAccessException)
                throw new CannotRunException(
                    $"the program's folder cannot be prepared ({error.Message.TrimEnd('.')}); make room, or set TMPDIR to another folder",
                    error
                );
            throw;
        }
    }

    public override void Dispose()
    {
        _isDisposed = true;
        Close();
    }

    /// <summary>The failure of a program that ended badly.</summary>
    protected static Outcome FailureOf(Exit exit)
    {
        if (exit == Exit.Lost)
            throw new CannotRunException($"the program {exit}; something else in this process waits for its children");
        return exit == Exit.NotNow ? Deferred : Outcome.Failed($"the program {exit}");
    }

    /// <summary>The failure of a reply that was never completed, or null.</summary>
    protected Outcome? FailureOf(ReplyEnd end) =>
        end switch
        {
            ReplyEnd.TimedOut => Call.TimedOut,
            ReplyEnd.Unsettled => Unsettled,
            _ => null,
        };

    protected abstract Task<Simulation> AttemptAsync(double[] point, long number, int? seed, CancellationToken cancel);

    protected Simulation Conclude(Outcome reply, double[] point, Execution execution)
    {
        execution.Show(trace);
        var outcome = problem.Complete(reply, point);
        var hasNumbers = reply.Fault is null;
        return new(outcome, outcome.Failure is null ? "" : execution.LastWords)
        {
            Reply = hasNumbers ? reply : null,
            IsTimeout = reply == Call.TimedOut,
            IsDeferred = reply == Deferred,
        };
    }

    /// <summary>Starts the program in a fresh folder.</summary>
    protected Execution Start(
        Func<string, string> fill,
        Action<string?>? hear,
        string? parameters = null,
        int? seed = null
    )
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            var folder = Scratch.NewFolder();
            _folder = folder;
            var command = Call.Command(folder, fill);
            Call.Files.CopyTo(folder, fill);
            if (trace is not null)
            {
                trace("command", $"[{string.Join(", ", command.Select(PointText.Quoted))}]");
                foreach (var (place, text) in Call.Files.Templates)
                    trace($"template {place}", fill(text));
            }

            if (parameters is not null)
            {
                File.WriteAllText(Path.Combine(folder, DakotaFiles.Parameters), parameters);
                File.Delete(Path.Combine(folder, DakotaFiles.Results));
                trace?.Invoke($"parameters file {DakotaFiles.Parameters}", parameters);
            }

            if (seed is not null)
                trace?.Invoke("environment", Invariant($"{Noise.SeedVariable}={seed}"));
            var child = Child.Start(command, folder, [.. EnvironmentOf(isDakota: parameters is not null, seed)]);
            _execution = new(child, folder, keepsAll: trace is not null, hear);
            return _execution;
        }
    }

    protected void Send(Execution execution, double[] point, int? seed, bool isLast)
    {
        var line = Call.Points.JsonLine(point, seed);
        trace?.Invoke("standard input", line);
        execution.Send(line, isLast);
    }

    /// <summary>Ends the program and removes its folder.</summary>
    protected void Close()
    {
        lock (_gate)
        {
            _execution?.Dispose();
            if (_folder is not null)
                Scratch.Remove(_folder);
            _execution = null;
            _folder = null;
        }
    }

    /// <summary>Whatever came from a program that was being ended says nothing about its point.</summary>
    protected void ThrowIfEnding()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        Shutdown.ThrowIfBegun();
    }

    private static IEnumerable<(string Name, string Value)> EnvironmentOf(bool isDakota, int? seed)
    {
        if (isDakota)
        {
            yield return ("DAKOTA_PARAMETERS_FILE", DakotaFiles.Parameters);
            yield return ("DAKOTA_RESULTS_FILE", DakotaFiles.Results);
        }

        if (seed is not null)
            yield return (Noise.SeedVariable, Invariant($"{seed}"));
    }
}
