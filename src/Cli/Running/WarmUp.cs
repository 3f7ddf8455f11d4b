using Dunlin.Engine;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>
/// A short run spends nearly all of its time compiling libraries, one after the other. This has a second core compile
/// the two largest while the first reads the study and starts the actors.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        // Nobody waits for it, and a failure here would show again where it matters.
        if (Environment.ProcessorCount > 1)
            _ = Task.Factory.StartNew(
                CompileAsync,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
    }

    private static async Task CompileAsync()
    {
        await JournalWarmUp.RunAsync();
        Plot.Svg(new("", "x", "y", [new("line", Mark.Line, [1, 2], [2, 1])]));
    }
}
