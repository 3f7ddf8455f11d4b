using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Runs a program on this machine, in a folder that ends with it.</summary>
internal abstract class LocalSimulator(ProgramProblem problem, ProgramTrace? trace) : ProgramSimulator(problem, trace)
{
    private static readonly Outcome Unsettled = Outcome.Failed(
        "a process that the program left running was still writing the reply; wait for it, or send its output elsewhere"
    );

    private readonly Lock _gate = new();
    private readonly ReusedCopies _copies = new();
    private Execution? _execution;
    private EndedFolder? _folder;

    /// <summary>The folder of the program that was started last.</summary>
    protected EndedFolder Folder => _folder ?? throw new ObjectDisposedException(GetType().Name);

    protected override string FolderCure => "make room, or set TMPDIR to another folder";

    public override void Dispose()
    {
        base.Dispose();
        _execution?.TerminateAsync().Wait();
        Close();
        _copies.Dispose();
    }

    protected override async Task AbortAsync()
    {
        if (_execution is { } execution)
            await execution.TerminateAsync();
        Close();
    }

    /// <summary>The failure of a reply that was never completed, or null.</summary>
    protected Outcome? FailureOf(ReplyEnd end) =>
        end switch
        {
            ReplyEnd.TimedOut => Call.TimedOut,
            ReplyEnd.Unsettled => Unsettled,
            _ => null,
        };

    /// <summary>Starts the program in a fresh folder.</summary>
    /// <param name="order">What to fill the folder for.</param>
    /// <param name="hear">Takes each line that it prints.</param>
    protected Execution Start(SimulationOrder order, Action<string?>? hear)
    {
        lock (_gate)
        {
            ThrowIfEnding();
            var path = Scratch.NewFolder();
            _folder = new(path, $"{path}.stdout", $"{path}.stderr");
            var launch = Call.Prepare(path, order, _copies, Trace);
            var isRecorded = order.Collect is not null || Problem.Outputs.ReadsStandardOutput;
            var transcripts = isRecorded
                ? (new Transcript(_folder.StandardOutput), new Transcript(_folder.StandardError))
                : default;
            var child = Child.Start(launch.Command, path, [.. launch.Settings]);
            _execution = new(child, keepsAll: Trace is not null, hear, transcripts);
            return _execution;
        }
    }

    protected void Send(Execution execution, SimulationOrder order, bool isLast)
    {
        var line = Problem.InputLine(order);
        Trace?.Invoke("standard input", line);
        execution.Send(line, isLast);
    }

    /// <summary>Kills whatever is left of the program, and leaves its folder.</summary>
    protected void Kill()
    {
        lock (_gate)
        {
            _execution?.Dispose();
            _execution = null;
        }
    }

    /// <summary>Kills the program and removes its folder.</summary>
    protected void Close()
    {
        lock (_gate)
        {
            Kill();
            if (_folder is null)
                return;
            _copies.TakeBack();
            Scratch.Remove(_folder.Path);
            Scratch.RemoveFile(_folder.StandardOutput);
            Scratch.RemoveFile(_folder.StandardError);
            _folder = null;
        }
    }
}
