using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Starts the program for each point. It replies on its standard output, or as a Dakota driver in a file.</summary>
internal sealed class OnceSimulator(ProgramProblem problem, ProgramTrace? trace) : ProgramSimulator(problem, trace)
{
    private const int DakotaAbortCode = 255;

    protected override async Task<Simulation> AttemptAsync(
        double[] point,
        long number,
        int? seed,
        CancellationToken cancel
    )
    {
        var isDakota = Call.Mode == ProgramMode.Dakota;
        var lastReply = new LastReply(Problem);
        var execution = Start(
            text => Call.Points.Fill(text, point, seed),
            isDakota ? null : lastReply.Hear,
            isDakota ? DakotaFiles.Write(Problem.Variables, point, Problem.Functions, number) : null,
            seed
        );
        var deadline = new Deadline(Call.Timeout);
        Send(execution, point, seed, isLast: true);

        var reply = Call.TimedOut;
        if (await deadline.WaitAsync(execution.Exited, cancel))
        {
            var exit = await execution.Exited;
            reply = isDakota
                ? await ReadResultsAsync(execution, exit, deadline, cancel)
                : await ReadOutputAsync(execution, exit, lastReply, deadline, cancel);
            await Shutdown.HoldAsync(exit, deadline.Elapsed, cancel);
        }

        await (reply == Call.TimedOut ? execution.StopAsync() : execution.CollectLastWordsAsync());
        var simulation = Conclude(reply, point, execution);
        Close();
        return simulation;
    }

    private async Task<Outcome> ReadOutputAsync(
        Execution execution,
        Exit exit,
        LastReply lastReply,
        Deadline deadline,
        CancellationToken cancel
    )
    {
        if (!exit.IsClean)
            return FailureOf(exit);
        var leftovers = new LeftoverWait(execution, () => lastReply.Line(execution.Output.UnfinishedLine));
        return FailureOf(await leftovers.WaitAsync(deadline, cancel))
            ?? lastReply.Outcome(execution.Output.UnfinishedLine);
    }

    private async Task<Outcome> ReadResultsAsync(
        Execution execution,
        Exit exit,
        Deadline deadline,
        CancellationToken cancel
    )
    {
        // Dakota lets a driver's other exit codes pass.
        if (exit.WasSignalled || exit.Code == DakotaAbortCode || exit == Exit.NotNow || exit == Exit.Lost)
            return FailureOf(exit);
        var path = Path.Combine(execution.Folder, DakotaFiles.Results);
        var leftovers = new LeftoverWait(execution, () => TextOf(path), path);
        if (FailureOf(await leftovers.WaitAsync(deadline, cancel)) is { } failure)
            return failure;
        if (!File.Exists(path))
            return exit.IsClean ? Outcome.Failed("the program wrote no results file") : FailureOf(exit);
        if (TextOf(path) is not { } text)
            return Reply.TooLong;
        Trace?.Invoke($"results file {DakotaFiles.Results}", text);

        // A driver that ended badly may have stopped in the middle of a number.
        var results = DakotaFiles.Read(text, Problem.Objectives.Count);
        var mayBeCutShort = !exit.IsClean && results.Failure is null && !text.TrimEnd(' ').EndsWith('\n');
        return mayBeCutShort ? FailureOf(exit) : results;
    }

    /// <summary>The text of a results file, or null if it is missing or too long.</summary>
    private static string? TextOf(string path)
    {
        try
        {
            return StudyFiles.ReadAtMost(path, Printout.LongestLine) is { } bytes ? UserText.Decode(bytes) : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }
}
