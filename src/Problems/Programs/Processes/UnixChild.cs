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

    private readonly AnonymousPipeServerStream _input = new(PipeDirection.Out);
    private readonly AnonymousPipeServerStream _output = new(PipeDirection.In);
    private readonly AnonymousPipeServerStream _errors = new(PipeDirection.In);
    private readonly TaskCompletionSource<Exit> _exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private readonly bool _isWatched;
    private readonly int _id;
    private PipePump? _pump;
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

    public override void Kill()
    {
        lock (_gate)
        {
            if (_isDisposed)
                return;
            var family = ProcessStatus.Family(ProcessStatus.All(), _id);
            Posix.Kill(-_id);

            // To kill, the groups 0 and 1 would mean Dunlin's own and everything.
            foreach (var process in family.Where(process => process.Group > 1))
            {
                Posix.Kill(-process.Group);
                Posix.Kill(process.Id);
            }
        }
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
                Kill();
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
