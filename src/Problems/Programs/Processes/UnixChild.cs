using System.Globalization;
using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Dunlin.Problems;

/// <summary>A program in a session of its own. Ctrl-C does not reach it, and even its orphans can be found.</summary>
internal sealed class UnixChild : Child
{
    private readonly AnonymousPipeServerStream _input = new(PipeDirection.Out),
        _output = new(PipeDirection.In),
        _errors = new(PipeDirection.In);
    private readonly TaskCompletionSource<Exit> _exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private readonly bool _isWatched;
    private readonly int _id;
    private bool _isDisposed;

    public UnixChild(
        IReadOnlyList<string> command,
        string folder,
        Dictionary<string, string> environment,
        bool isWatched
    )
    {
        if (_isWatched = isWatched)
        {
            Watchdog.Prepare();
            environment = new(environment) { [Watchdog.Mark] = Scratch.Root };
        }

        AnonymousPipeServerStream[] pipes = [_input, _output, _errors];
        int error,
            attempts = 0;

        // A program that was just copied counts as being written until every child that was starting meanwhile has started.
        while (
            (
                error = Posix.Spawn(
                    command,
                    folder,
                    environment.Select(pair => $"{pair.Key}={pair.Value}"),
                    [.. pipes.Select(pipe => pipe.ClientSafePipeHandle)],
                    out _id
                )
            ) == Posix.FileBusy
            && ++attempts < 1000
        )
            Thread.Sleep(5);
        if (error == 0 && isWatched)
            Watchdog.Watch(_id);
        Array.ForEach(pipes, pipe => pipe.DisposeLocalCopyOfClientHandle());
        if (error != 0)
        {
            Array.ForEach(pipes, pipe => pipe.Dispose());
            throw CannotStart(command[0], Cause(error, command[0]));
        }

        new Thread(() => _exited.SetResult(Posix.Wait(_id, reap: false)), maxStackSize: 256 << 10)
        {
            IsBackground = true,
            Name = "program",
        }.Start();
    }

    public override Stream Input => _input;

    public override Stream Output => _output;

    public override Stream Errors => _errors;

    public override Task<Exit> Exited => _exited.Task;

    public override void Kill()
    {
        lock (_gate)
        {
            if (_isDisposed)
                return;
            var family = Family();
            Posix.Kill(-_id);
            foreach (var (id, group) in family)
            {
                Posix.Kill(-group);
                Posix.Kill(id);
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
        _input.Dispose();
        _output.Dispose();
        _errors.Dispose();
    }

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

    // Programs such as timeout and mpirun move their children to other groups. Linux tells who is in the session, or descends from it.
    private List<(int Id, int Group)> Family()
    {
        var all = new List<(int Id, int Parent, int Group, int Session)>();
        foreach (
            var folder in OperatingSystem.IsLinux() && Directory.Exists("/proc")
                ? Directory.GetDirectories("/proc")
                : []
        )
        {
            if (!int.TryParse(Path.GetFileName(folder), CultureInfo.InvariantCulture, out var id))
                continue;
            try
            {
                var status = File.ReadAllText($"{folder}/stat");
                if (
                    status[(status.LastIndexOf(')') + 1)..].Split(' ', 6)
                    is [_, _, var parent, var group, var session, _]
                )
                    all.Add((id, Number(parent), Number(group), Number(session)));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It has just ended, or is someone else's.
            }
        }

        var (family, children) = (
            all.FindAll(process => process.Session == _id),
            all.Where(process => process.Session != _id).ToLookup(process => process.Parent)
        );
        for (var index = 0; index < family.Count; index++)
            family.AddRange(children[family[index].Id]);

        // To kill, the groups 0 and 1 would mean Dunlin's own and everything.
        return [.. family.Where(process => process.Group > 1).Select(process => (process.Id, process.Group))];

        static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
    }
}
