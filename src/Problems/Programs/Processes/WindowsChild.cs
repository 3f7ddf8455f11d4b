using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Dunlin.Problems;

/// <summary>A program in a job object, which Windows ends when Dunlin's handle to it closes.</summary>
internal sealed class WindowsChild : Child
{
    private static int _running;
    private readonly Process _process;
    private readonly SafeFileHandle _job;
    private readonly Stream _output;
    private readonly Stream _errors;

    public WindowsChild(IReadOnlyList<string> command, string folder, Dictionary<string, string> environment)
    {
        if (
            Path.GetExtension(command[0]).ToUpperInvariant() is ".BAT" or ".CMD"
            && command.Skip(1).Any(argument => argument.Any("\"%!^&|<>()\r\n".Contains))
        )
            throw CannotStart(
                command[0],
                "Windows would read signs in a batch file's arguments as commands; pass such values in a template"
            );

        // With a console of its own, the program does not hear Dunlin's Ctrl-C.
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = folder,
            CreateNoWindow = true,
        };
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment.Clear();
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw CannotStart(
                command[0],
                $"{Marshal.GetPInvokeErrorMessage(error.NativeErrorCode).TrimEnd('.')}; install it, put it on the PATH, or put its interpreter first in 'command'"
            );
        }

        // JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set.
        const int ExtendedLimits = 9;
        const int KillOnClose = 0x2000;
        var limits = new int[Environment.Is64BitProcess ? 36 : 28];
        limits[4] = KillOnClose;
        _job = CreateJobObjectW(0, 0);
        _ =
            SetInformationJobObject(_job, ExtendedLimits, limits, limits.Length * sizeof(int))
            && AssignProcessToJobObject(_job, _process.SafeHandle);
        Input = _process.StandardInput.BaseStream;
        _output = _process.StandardOutput.BaseStream;
        _errors = _process.StandardError.BaseStream;
        Exited = WaitAsync();

        // These pipes are read by blocking, which takes two of the pool's threads.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(
            Math.Max(workers, Environment.ProcessorCount + (2 * Interlocked.Increment(ref _running))),
            ports
        );
    }

    public override Stream Input { get; }

    public override Task<Exit> Exited { get; }

    public override void Listen(Printout output, Printout errors)
    {
        _ = Task.Run(() => ReadAsync(_output, output));
        _ = Task.Run(() => ReadAsync(_errors, errors));
    }

    public override Task TerminateAsync()
    {
        _job.Dispose();
        return Task.CompletedTask;
    }

    public override void Dispose()
    {
        _job.Dispose();
        Interlocked.Decrement(ref _running);
        _ = Exited.ContinueWith(
            _ => Array.ForEach<IDisposable>([Input, _output, _errors, _process], part => part.Dispose()),
            TaskScheduler.Default
        );
    }

    [DllImport("kernel32")]
    private static extern SafeFileHandle CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern bool SetInformationJobObject(SafeFileHandle job, int kind, int[] information, int length);

    [DllImport("kernel32")]
    private static extern bool AssignProcessToJobObject(SafeFileHandle job, SafeProcessHandle process);

    private static async Task ReadAsync(Stream stream, Printout printout)
    {
        var buffer = new byte[Printout.ChunkSize];
        try
        {
            while (await stream.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
                printout.Add(buffer.AsSpan(0, count));
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // The program has been ended.
        }

        printout.End();
    }

    private async Task<Exit> WaitAsync()
    {
        await _process.WaitForExitAsync();
        return new(_process.ExitCode);
    }
}
