using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>What the modes share: a folder and a program that end together, retries, and telling an interruption from a failure.</summary>
internal abstract class ProgramSimulator(ProgramProblem problem, ProgramTrace? trace) : Simulator
{
    private static readonly Outcome Deferred = Outcome.Failed(
        $"the program {new Exit(Exit.NotNowCode)}, which means \"not now\""
    );

    private readonly Lock _gate = new();
    private Execution? _execution;
    private string? _folder;
    private volatile bool _isDisposed;

    protected ProgramProblem Problem => problem;

    protected ProgramCall Call => problem.Call;

    protected ProgramTrace? Trace => trace;

    public sealed override async Task<Simulation> RunAsync(double[] point, long number, CancellationToken cancel)
    {
        try
        {
            for (var attempt = 0; ; attempt++)
            {
                cancel.ThrowIfCancellationRequested();
                var simulation = await AttemptAsync(point, number, cancel);
                if (simulation.Outcome.Failure is null)
                    return simulation;
                ObjectDisposedException.ThrowIf(_isDisposed, this);
                if (simulation.IsDeferred || attempt == Call.Retries)
                    return simulation;
            }
        }
        catch (Exception error)
        {
            Close();
            if (error is IOException or UnauthorizedAccessException && !_isDisposed)
                throw new CannotRunException(
                    $"the program's folder cannot be prepared ({error.Message.TrimEnd('.')}); make room, or set TMPDIR to another folder",
                    error
                );
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            throw;
        }
    }

    public override void Dispose()
    {
        _isDisposed = true;
        Close();
    }

    /// <summary>The failure of a program that ended badly, unless what ended it is ending Dunlin too.</summary>
    protected static async Task<Outcome> CrashAsync(Exit exit, CancellationToken cancel)
    {
        if (exit.WasTerminated)
            await Task.Delay(TimeSpan.FromSeconds(0.5), cancel);
        return Watchdog.IsDunlinEnding ? throw new OperationCanceledException()
            : exit.IsDeferral ? Deferred
            : Outcome.Failed($"the program {exit}");
    }

    protected abstract Task<Simulation> AttemptAsync(double[] point, long number, CancellationToken cancel);

    /// <summary>Whether a task ends within the study's timeout.</summary>
    protected async Task<bool> InTimeAsync(Task task, CancellationToken cancel)
    {
        await task.WaitAsync(Call.Timeout, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!task.IsCompleted)
            cancel.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }

    /// <summary>The reply in a line of output, or null if <c>read</c> passes over it.</summary>
    protected Outcome? ReplyIn(string? line) =>
        Call.Read is { } read
            ? line is null
                ? null
                : Reply.Capture(read, line, problem.Objectives.Count)
            : line is null
                ? Reply.TooLong
                : Reply.Parse(line);

    protected Simulation Conclude(Outcome reply, double[] point, Execution execution)
    {
        execution.Show(trace);
        var outcome = problem.Complete(reply, point);
        var hasNumbers = reply.Failure is null && Outcome.NotFinite(reply.Values, reply.Constraints) is null;
        return new(outcome, outcome.Failure is null ? "" : execution.LastWords)
        {
            Reply = hasNumbers ? reply : null,
            IsTimeout = reply == Call.TimedOut,
            IsDeferred = reply == Deferred,
        };
    }

    /// <summary>Starts the program in a fresh folder.</summary>
    protected (Execution Execution, string Folder) Start(
        Func<string, string> fill,
        Action<string?>? hear,
        string? parameters = null
    )
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            var folder = _folder = Scratch.NewFolder();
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

            var child = Child.Start(
                command,
                folder,
                parameters is null
                    ? []
                    : [("DAKOTA_PARAMETERS_FILE", DakotaFiles.Parameters), ("DAKOTA_RESULTS_FILE", DakotaFiles.Results)]
            );
            return (_execution = new(child, keepsAll: trace is not null, hear), folder);
        }
    }

    protected void Send(Execution execution, double[] point, bool isLast)
    {
        var line = Call.Points.JsonLine(point);
        trace?.Invoke("standard input", line);
        _ = execution.SendAsync(line, isLast);
    }

    /// <summary>Ends the program and removes its folder.</summary>
    protected void Close()
    {
        lock (_gate)
        {
            _execution?.Dispose();
            if (_folder is not null)
                Scratch.Remove(_folder);
            (_execution, _folder) = (null, null);
        }
    }
}
