using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Starts the program for each point. Its results are on its standard output, or in files.</summary>
internal sealed class OnceSimulator(ProgramProblem problem, ProgramTrace? trace) : LocalSimulator(problem, trace)
{
    private static readonly Outcome PrintedTooMuch = Outcome.Failed(
        "the program printed more than 2 GB, the limit for outputs in standard output; read them from a file"
    );

    protected override async Task<Simulation> AttemptAsync(SimulationOrder order, CancellationToken cancel)
    {
        var lastReply = new LastReply(Problem);
        var repliesOnOutput = Call.Dakota is null;
        var execution = Start(order, repliesOnOutput ? lastReply.Hear : null);
        var deadline = new Deadline(Call.Timeout);
        Send(execution, order, isLast: true);

        var failure = Call.TimedOut;
        if (await deadline.WaitAsync(execution.Exited, cancel))
        {
            var exit = await execution.Exited;
            failure = IsFailure(exit)
                ? FailureOf(exit)
                : FailureOf(await Leftovers(execution, order, lastReply).WaitAsync(deadline, cancel));
            await Shutdown.HoldAsync(exit, deadline.Elapsed, cancel);
        }

        // What comes after this moment is too late to be a result.
        var printedReply =
            repliesOnOutput && failure is null ? lastReply.Outcome(execution.Output.UnfinishedLine) : null;
        failure ??= TranscriptFailure(execution);
        await (failure == Call.TimedOut ? execution.StopAsync() : execution.CollectLastWordsAsync());
        execution.Show(Trace);
        return failure is null
            ? await HarvestAsync(order, Folder, await execution.Exited, () => printedReply!, () => execution.LastWords)
            : Failed(failure, execution.LastWords);
    }

    protected override async Task TidyAsync(Simulation simulation, Func<EndedFolder, Simulation, Task>? collect)
    {
        Kill();
        if (collect is not null)
            await collect(Folder, simulation);
        Close();
    }

    private LeftoverWait Leftovers(Execution execution, SimulationOrder order, LastReply lastReply)
    {
        var places = Problem.Outputs.ResultFiles.ToList();
        if (Call.Dakota is { } driver)
            places.Add(driver.Options.ResultsFile(order.Id));
        var folder = Folder;
        var files = places.ConvertAll(place => Path.Combine(folder.Path, place));
        List<string> watched = Problem.Outputs.ReadsStandardOutput ? [.. files, folder.StandardOutput] : files;
        string Version(FileInfo file) => file.Exists ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : "";
        string Results() =>
            string.Join(
                '\n',
                [lastReply.Line(execution.Output.UnfinishedLine), .. watched.Select(path => Version(new(path)))]
            );
        return new(execution, Results, files);
    }

    private Outcome? TranscriptFailure(Execution execution)
    {
        if (!Problem.Outputs.ReadsStandardOutput)
            return null;
        execution.Output.Transcript!.ThrowIfUnwritten();
        return execution.Output.Transcript.IsCutShort ? PrintedTooMuch : null;
    }
}
