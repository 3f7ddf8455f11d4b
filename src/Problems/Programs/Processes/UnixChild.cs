using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>A program in a session of its own. Ctrl-C does not reach it, and even its orphans can be found.</summary>
internal sealed class UnixChild : Child
{
    /// <summary>The stack of a thread that only waits for a program or reads from it.</summary>
    public const int StackSize = 1 << 20;

    private const int MostSpawnAttempts = 1000;
    private static readonly TimeSpan SpawnPause = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan LongestLook = TimeSpan.FromMilliseconds(200);

    private readonly AnonymousPipeServerStream _input = new(PipeDirection.Out);
    private readonly AnonymousPipeServerStream _output = new(PipeDirection.In);
    private readonly AnonymousPipeServerStream _errors = new(PipeDirection.In);
    private readonly TaskCompletionSource<Exit> _exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private readonly bool _isWatched;
    private readonly int _id;
    private PipePump? _pump;
    private Task? _termination;
    private bool _isDisposed;

    public UnixChild(
        IReadOnlyList<string> command,
        string folder,
        Dictionary<string, string> environment,
        bool isWatched
    )
    {
        Posix.KeepExitStatuses();
        _isWatched = isWatched;
        if (isWatched)
        {
            Watchdog.Prepare();
            environment = new(environment) { [Watchdog.Mark] = Scratch.Root };
        }

        AnonymousPipeServerStream[] pipes = [_input, _output, _errors];
        var error = Spawn(command, folder, environment, pipes, out _id);
        if (error == 0 && isWatched)
            Watchdog.Watch(_id);
        Array.ForEach(pipes, pipe => pipe.DisposeLocalCopyOfClientHandle());
        if (error != 0)
        {
            Array.ForEach(pipes, pipe => pipe.Dispose());
            throw CannotStart(command[0], Cause(error, command[0]));
        }

        if (ProcFiles.AreAvailable && NameOf(_input) is { } input && NameOf(_output) is { } output)
            Linux = new(_id, input, output);
        new Thread(() => _exited.SetResult(Posix.Wait(_id, reap: false)), StackSize)
        {
            IsBackground = true,
            Name = "program",
        }.Start();
    }

    public override Stream Input => _input;

    public override Task<Exit> Exited => _exited.Task;

    public override LinuxProgram? Linux { get; }

    public override int UnreadInput => Posix.UnreadBytes(_input.SafePipeHandle);

    public override void Listen(Printout output, Printout errors) =>
        _pump = new((_output.SafePipeHandle, output), (_errors.SafePipeHandle, errors));

    public override void Drain() => _pump?.Drain();

    public override Task TerminateAsync()
    {
        lock (_gate)
            return _termination ??= _isDisposed ? Task.CompletedTask : Task.Run(AskAndKillAsync);
    }

    public override void Dispose()
    {
        lock (_gate)
        {
            if (_isDisposed)
                return;
            if (Exited.IsCompleted)
                Posix.Kill(-_id);
            else
                Kill(Family([]));
            _isDisposed = true;
        }

        if (_isWatched)
            Watchdog.Forget(_id);
        _ = Exited.ContinueWith(_ => Posix.Wait(_id, reap: true), TaskScheduler.Default);
        _pump?.Stop();
        _input.Dispose();
        _output.Dispose();
        _errors.Dispose();
    }

    // A program that was just copied counts as being written until every child that was starting meanwhile has started.
    private static int Spawn(
        IReadOnlyList<string> command,
        string folder,
        Dictionary<string, string> environment,
        AnonymousPipeServerStream[] pipes,
        out int id
    )
    {
        var settings = environment.Select(pair => $"{pair.Key}={pair.Value}");
        SafeHandle[] streams = [.. pipes.Select(pipe => pipe.ClientSafePipeHandle)];
        for (var attempt = 1; ; attempt++)
        {
            var error = Posix.Spawn(command, folder, settings, streams, out id);
            if (error != Posix.FileBusy || attempt == MostSpawnAttempts)
                return error;
            Thread.Sleep(SpawnPause);
        }
    }

    private async Task AskAndKillAsync()
    {
        var family = Family([]);
        lock (_gate)
        {
            // Each gets the signal once, as a second could cut its tidying short. One that is stopped would never hear it.
            foreach (var group in _isDisposed ? [] : GroupsOf(family))
            {
                Posix.Terminate(-group);
                Posix.Continue(-group);
            }
        }

        var grace = new Deadline(Grace);
        for (
            var look = SpawnPause;
            !grace.HasPassed;
            look = TimeSpan.FromTicks(Math.Min(2 * look.Ticks, LongestLook.Ticks))
        )
        {
            await Task.Delay(look);
            family = Family(family);
            if (Exited.IsCompleted && family.TrueForAll(process => process.HasEnded))
                break;
        }

        lock (_gate)
        {
            if (!_isDisposed)
                Kill(family);
        }
    }

    /// <summary>Its relatives, with any that were found before and whose parents have ended since.</summary>
    private List<ProcessStatus> Family(List<ProcessStatus> before)
    {
        var all = ProcessStatus.All();
        var known = before.Select(process => (process.Id, process.Started)).ToHashSet();
        var roots = all.Where(process => process.Session == _id || known.Contains((process.Id, process.Started)));
        return ProcessStatus.WithDescendants(all, roots);
    }

    // To kill, the groups 0 and 1 would mean Dunlin's own and everything.
    private IEnumerable<int> GroupsOf(List<ProcessStatus> family) =>
        family.Select(process => process.Group).Where(group => group > 1).Prepend(_id).Distinct();

    private void Kill(List<ProcessStatus> family)
    {
        foreach (var group in GroupsOf(family))
            Posix.Kill(-group);
        foreach (var process in family)
            Posix.Kill(process.Id);
    }

    private static string? NameOf(PipeStream pipe) =>
        ProcFiles.OpenFile(Environment.ProcessId, pipe.SafePipeHandle.DangerousGetHandle());

    private static string Cause(int error, string program) =>
        error switch
        {
            Posix.NoSuchFile when Path.IsPathRooted(program) && File.Exists(program) =>
                "the interpreter on its #! line, or its loader, is missing; install it",
            Posix.NoSuchFile =>
                "it was not found; install it, put it on the PATH or beside the study, or give its full path",
            Posix.NotExecutable =>
                "it is not a program for this machine; give a script a #! line, or put its interpreter first in 'command'",
            Posix.Denied =>
                "permission is denied; make it executable, and if it came with the study set TMPDIR to a folder where programs may run",
            _ => Marshal.GetPInvokeErrorMessage(error),
        };
}
