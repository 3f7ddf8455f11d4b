using System.Text;

namespace Dunlin.Problems;

/// <summary>Runs one of a queue's own commands, with no shell.</summary>
internal static class QueueCommand
{
    // The commands give up by themselves much sooner, unless they hang.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>The exit code is null if the command had to be ended, or was by a signal.</summary>
    /// <exception cref="CannotRunException">The command cannot be started.</exception>
    public static async Task<(int? Exit, string Output, string Errors)> RunAsync(
        string program,
        IReadOnlyList<string> arguments,
        Dictionary<string, string> environment
    )
    {
        if (OperatingSystem.IsWindows() || OutsidePrograms.FindOnPath(program) is null)
            throw new CannotRunException(
                $"the queue's command '{program}' was not found; run Dunlin on a machine from which jobs are submitted, or remove 'queue'"
            );
        var lines = new StringBuilder();
        var output = new Printout(kept: 0, line => lines.Append(line).Append('\n'));
        var errors = new Printout(Printout.LastWordsLength);

        // The watchdog must not know of it. A job inherits its environment, and would be ended with Dunlin.
        using var child = new UnixChild([program, .. arguments], "/", environment, isWatched: false);
        child.Listen(output, errors);
        await child.Input.DisposeAsync();
        if (!await new Deadline(Patience).WaitAsync(child.Exited, CancellationToken.None))
            return (null, "", errors.Tail);
        child.Drain();
        var exit = await child.Exited;
        return (exit.Signal == 0 ? exit.Code : null, $"{lines}{output.UnfinishedLine}", errors.Tail);
    }
}
