using System.Text;

namespace Dunlin.Problems;

/// <summary>A program at work, whose output is read as it comes so that it never waits for Dunlin.</summary>
internal sealed class Execution : IDisposable
{
    // Only the words that are shown with an outcome depend on this wait. No value does.
    private static readonly TimeSpan LastWordsGrace = TimeSpan.FromSeconds(1);

    private readonly Child _child;
    private readonly Printout _errors;
    private Task _sending = Task.CompletedTask;
    private volatile int _refusedInput;
    private volatile bool _isDisposed;

    public Execution(
        Child child,
        bool keepsAll,
        Action<string?>? hear,
        (Transcript? Output, Transcript? Errors) transcripts
    )
    {
        var kept = keepsAll ? Printout.LongestLine : Printout.LastWordsLength;
        _child = child;
        _errors = new(kept, hear: null, transcripts.Errors);
        Output = new(kept, hear, transcripts.Output);
        child.Listen(Output, _errors);
    }

    public Printout Output { get; }

    public bool IsDisposed => _isDisposed;

    public Task<Exit> Exited => _child.Exited;

    /// <summary>How to find the program in /proc, or null on a system without it.</summary>
    public LinuxProgram? Linux => _child.Linux;

    /// <summary>How many bytes the program has left unread of what it was sent. It is 0 where that cannot be known.</summary>
    public int UnreadInput => _refusedInput + _child.UnreadInput;

    /// <summary>Whether the program has taken all that was sent to it, as far as can be known.</summary>
    public bool HasTakenInput => _sending.IsCompleted && UnreadInput == 0;

    public string LastWords => Printout.LastWords(Output, _errors);

    public void ForgetLastWords()
    {
        Output.ForgetTail();
        _errors.ForgetTail();
    }

    /// <summary>Writes to its standard input. A program need not read it, so this does not wait.</summary>
    public void Send(string text, bool isLast) => _sending = SendAsync(_sending, text, isLast);

    public void CloseInput() => Send("", isLast: true);

    /// <summary>Hands on all that the program has printed so far.</summary>
    public void Drain()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        _child.Drain();
    }

    /// <summary>Gives a relay such as tee a moment to pass on the last words of a program that has exited.</summary>
    public async Task CollectLastWordsAsync()
    {
        var ended = Task.WhenAll(Exited, Output.Ended, _errors.Ended);
        await new Deadline(LastWordsGrace).WaitAsync(ended, CancellationToken.None);
        Drain();
    }

    /// <summary>Ends the program, and reads what it had still printed.</summary>
    public async Task StopAsync()
    {
        await TerminateAsync();
        await CollectLastWordsAsync();
    }

    /// <inheritdoc cref="Child.TerminateAsync"/>
    public Task TerminateAsync() => _child.TerminateAsync();

    public void Show(ProgramTrace? trace)
    {
        trace?.Invoke("standard output", Output.Tail);
        trace?.Invoke("standard error", _errors.Tail);
        trace?.Invoke(
            Exited.IsCompleted ? $"the program {Exited.Result}" : "the program waits for the next point",
            null
        );
    }

    public void Dispose()
    {
        _isDisposed = true;
        _child.Dispose();
        Output.Transcript?.Dispose();
        _errors.Transcript?.Dispose();
    }

    private async Task SendAsync(Task earlier, string text, bool isLast)
    {
        try
        {
            await earlier.ConfigureAwait(false);
            await _child.Input.WriteAsync(Encoding.UTF8.GetBytes(text)).ConfigureAwait(false);
            await _child.Input.FlushAsync().ConfigureAwait(false);
            if (isLast)
                await _child.Input.DisposeAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // It has closed its input, or ended.
            _refusedInput = text.Length;
        }
    }
}
