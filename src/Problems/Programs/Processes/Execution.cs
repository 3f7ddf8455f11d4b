using System.Text;

namespace Dunlin.Problems;

/// <summary>A program at work, whose output is read as it comes so that it never waits for Dunlin.</summary>
internal sealed class Execution : IDisposable
{
    private const int Kept = 2048;
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Child _child;
    private readonly Printout _output,
        _errors;

    public Execution(Child child, bool keepsAll, Action<string?>? hear)
    {
        var kept = keepsAll ? Printout.LongestLine : Kept;
        (_child, _output, _errors) = (child, new(kept, hear), new(kept));
        Ended = EndAsync(
            Task.WhenAll(
                Task.Run(() => _output.ReadAsync(child.Output)),
                Task.Run(() => _errors.ReadAsync(child.Errors))
            )
        );
    }

    public Task<Exit> Exited => _child.Exited;

    /// <summary>Completes when the program has exited and its output has been read.</summary>
    public Task<Exit> Ended { get; }

    /// <summary>The end of what it printed, with its standard error last.</summary>
    public string LastWords
    {
        get
        {
            var text = $"{_output.Tail.TrimEnd()}\n{_errors.Tail}".Trim();
            return text.Length <= Kept ? text : text[^(char.IsLowSurrogate(text[^Kept]) ? Kept - 1 : Kept)..];
        }
    }

    public void ForgetOutput()
    {
        _output.Clear();
        _errors.Clear();
    }

    /// <summary>Writes to its standard input. A program need not read it, so no one should wait for this.</summary>
    public async Task SendAsync(string text, bool isLast)
    {
        try
        {
            await _child.Input.WriteAsync(Encoding.UTF8.GetBytes(text)).ConfigureAwait(false);
            await _child.Input.FlushAsync().ConfigureAwait(false);
            if (isLast)
                await _child.Input.DisposeAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // It has closed its input, or ended.
        }
    }

    /// <summary>Ends the program, and reads what it had still printed.</summary>
    public async Task StopAsync()
    {
        _child.Kill();
        await Within(Ended);
    }

    public void Show(ProgramTrace? trace)
    {
        trace?.Invoke("standard output", _output.Tail);
        trace?.Invoke("standard error", _errors.Tail);
        trace?.Invoke(
            Exited.IsCompleted ? $"the program {Exited.Result}" : "the program waits for the next point",
            null
        );
    }

    public void Dispose() => _child.Dispose();

    private static async Task<bool> Within(Task task)
    {
        await task.WaitAsync(Grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    // A child of the program may still be passing output on, as tee does; or may hold the pipes for ever.
    private async Task<Exit> EndAsync(Task reading)
    {
        var exit = await _child.Exited.ConfigureAwait(false);
        if (!await Within(reading))
        {
            _child.Kill();
            await Within(reading);
        }

        return exit;
    }
}
