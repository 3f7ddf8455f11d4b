using System.Runtime.InteropServices;

namespace Dunlin.Cli;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation. A second one ends the process at once.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;

    public Interrupt() =>
        _signals = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Hear),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Hear),
        ];

    public CancellationToken Token => _source.Token;

    /// <summary>Whether it was Ctrl-C, and so the user's own wish. SIGTERM also comes when a machine shuts down.</summary>
    public bool IsFromKeyboard { get; private set; }

    public void Dispose()
    {
        foreach (var signal in _signals)
            signal.Dispose();
        _source.Dispose();
    }

    private void Hear(PosixSignalContext signal)
    {
        IsFromKeyboard |= signal.Signal == PosixSignal.SIGINT;
        signal.Cancel = !_source.IsCancellationRequested;
        _ = _source.CancelAsync();
    }
}
