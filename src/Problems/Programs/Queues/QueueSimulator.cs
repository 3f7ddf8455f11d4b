using System.Security.Cryptography;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Runs each attempt as a job of a batch queue. A job that an earlier process has submitted is taken over.</summary>
internal sealed class QueueSimulator(ProgramProblem problem, ProgramTrace? trace) : ProgramSimulator(problem, trace)
{
    // One node may lack a mount, a program or room. So many jobs in a row mean that all do.
    private const int MostFalseStarts = 3;

    // The queue's clock starts before the job's script does.
    private static readonly TimeSpan LongestPrologue = TimeSpan.FromMinutes(1);

    // Within this, jobs that are refused together have ended, and those of an earlier process have been found.
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(2);

    private static readonly Outcome OutOfMemory = Outcome.Failed("the job ran out of memory");
    private static readonly Outcome OutOfTime = Outcome.Failed("the job timed out at the queue's time limit");

    // Those of the last attempt.
    private JobFolder? _folder;
    private string _evaluation = "";

    protected override string FolderCure => "make room, or give 'queue' another 'folder'";

    private QueueSettings Settings => Call.Queue!;

    protected override async Task<Simulation> AttemptAsync(SimulationOrder order, CancellationToken cancel)
    {
        try
        {
            return await Settings.Attempts.Add(RunJobAsync(order, cancel));
        }
        catch (Exception error) when (error is CannotRunException or IOException or UnauthorizedAccessException)
        {
            // This may end the study, which would cancel the other jobs and lose their work.
            await Task.Delay(SettlingTime, cancel);
            var others = Settings.Attempts.WhenEnded();
            if (!others.IsCompleted)
                order.Tell($"warning: a job cannot run, and Dunlin waits for the others to end: {error.Message}");
            await others.WaitAsync(cancel);
            throw;
        }
    }

    // A failure may be simulated again at once, which must not find this job.
    protected override async Task TidyAsync(Simulation simulation, Func<EndedFolder, Simulation, Task>? collect)
    {
        if (collect is not null)
            await collect(_folder!.Work, simulation);
        if (simulation.Outcome.Failure is not null)
            JobFolder.Remove(_evaluation);
    }

    protected override Task AbortAsync() => Task.CompletedTask;

    private static JobTiming? TimingOf(JobFolder folder) =>
        folder.Began is var (began, node)
            ? new(node, began, (folder.End?.Time ?? DateTimeOffset.UtcNow) - began)
            : null;

    /// <summary>Reads a file that a job has printed to, as if the program had printed here.</summary>
    private static Printout Replay(string path, int kept, Action<string?>? hear = null)
    {
        var printout = new Printout(kept, hear);
        if (!File.Exists(path))
            return printout;
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (hear is null)
            file.Position = Math.Max(0, file.Length - kept);
        var chunk = new byte[Printout.ChunkSize];
        while (file.Read(chunk) is > 0 and var count)
            printout.Add(chunk.AsSpan(0, count));
        return printout;
    }

    private async Task<Simulation> RunJobAsync(SimulationOrder order, CancellationToken cancel)
    {
        var evaluation = _evaluation = order.JobFolder ?? SingleUseFolder();
        try
        {
            for (var falseStarts = 0; ; )
            {
                var found = JobFolder.Find(evaluation);
                var folder = _folder = found ?? await Blocking.Run(() => Prepare(evaluation, order));
                var status = await new JobWait(Settings, folder, order.Tell).RunAsync(isNew: found is null, cancel);
                var state = StateOf(folder, status);
                if (await SimulationOfAsync(order, folder, state) is { } simulation)
                {
                    var isSuccess = simulation.Outcome.Failure is null;
                    return simulation with
                    {
                        Job = TimingOf(folder),
                        Release = isSuccess ? () => JobFolder.Remove(evaluation) : null,
                    };
                }

                var falseStart = FalseStartIn(folder, state);
                JobFolder.Remove(evaluation);
                falseStarts = falseStart is null ? 0 : falseStarts + 1;
                if (falseStarts == MostFalseStarts)
                    throw new CannotRunException(falseStart!);
                order.Tell(
                    $"warning: a job is submitted again, and no failure is counted: {falseStart ?? $"the queue ended it ({status?.Word ?? "cause unknown"})"}"
                );
            }
        }
        catch (OperationCanceledException) when (!order.MayOutliveCancellation())
        {
            await Settings.Client.EndAsync([.. JobFolder.All(evaluation)], CancellationToken.None);
            JobFolder.Remove(evaluation);
            throw;
        }
        catch (CannotRunException) when (_folder is { JobId: null })
        {
            JobFolder.Remove(evaluation);
            throw;
        }
    }

    private JobState? StateOf(JobFolder folder, JobStatus? status)
    {
        var hasExited = folder.End?.Exit is not null;
        var logged = Settings.Client.Queue.EndIn(folder.Log);

        // A controller that was down until after a job's time limit calls it timed out, however early it had ended.
        if (status?.State == JobState.TimedOut && hasExited && logged is null)
            return JobState.Completed;
        var known = status?.State ?? logged;
        if (known is not null || !hasExited)
            return known;

        // If the queue has signalled only a step of a job that it has forgotten, it has said so only to the program.
        var errors = Replay(folder.Work.StandardError, Printout.LongestLine).Tail;
        return Settings.Client.Queue.EndIn(errors) == JobState.Lost ? JobState.Lost : null;
    }

    private string SingleUseFolder() =>
        Path.GetFullPath(
            Path.Combine(
                Settings.Folder ?? ".",
                $".dunlin-job-{RandomNumberGenerator.GetHexString(8, lowercase: true)}"
            )
        );

    private JobFolder Prepare(string evaluation, SimulationOrder order)
    {
        var folder = JobFolder.Create(evaluation);
        var launch = Call.Prepare(folder.Work.Path, order, copies: null, Trace);
        var input = Problem.InputLine(order);
        Trace?.Invoke("standard input", input);
        Trace?.Invoke($"the job is submitted in {folder.Path}", null);
        folder.MakeReady(launch, input, Call.Timeout, Settings.Client.Queue);
        return folder;
    }

    /// <summary>Null if the job has ended for a reason that lies with the machines.</summary>
    private async Task<Simulation?> SimulationOfAsync(SimulationOrder order, JobFolder folder, JobState? state)
    {
        var end = folder.End;
        var isQueuesVerdict = state is JobState.TimedOut or JobState.OutOfMemory;
        if (state == JobState.Lost || !(isQueuesVerdict || end is { Exit: not null } or { Word: JobEnd.Late }))
            return null;
        var lastReply = new LastReply(Problem);
        var repliesOnOutput = Call.Dakota is null;
        var kept = Trace is null ? Printout.LastWordsLength : Printout.LongestLine;
        var output = await Blocking.Run(() =>
            Replay(folder.Work.StandardOutput, kept, repliesOnOutput ? lastReply.Hear : null)
        );
        var errors = Replay(folder.Work.StandardError, kept);
        var lastWords = Printout.LastWords(output, errors);
        Trace?.Invoke("standard output", output.Tail);
        Trace?.Invoke("standard error", errors.Tail);
        if (state == JobState.OutOfMemory)
            return Failed(OutOfMemory, lastWords);
        if (state == JobState.TimedOut && end?.Word != JobEnd.Late)
            return TimedOutInQueue(folder, lastWords);
        if (end!.Exit is not { } exit)
            return Failed(Call.TimedOut, lastWords);
        Trace?.Invoke($"the program {exit}", null);
        return IsFailure(exit)
            ? Failed(FailureOf(exit), lastWords)
            : await HarvestAsync(
                order,
                folder.Work,
                exit,
                () => lastReply.Outcome(output.UnfinishedLine),
                () => lastWords
            );
    }

    // Where the study sets the limit, the reason must not depend on whose clock was first.
    private Simulation TimedOutInQueue(JobFolder folder, string lastWords)
    {
        var ran = TimingOf(folder)?.Duration ?? TimeSpan.Zero;
        return Settings.TimeLimit is { } limit && limit == Call.Timeout && ran + LongestPrologue >= limit
            ? Failed(Call.TimedOut, lastWords)
            : new(OutOfTime, lastWords) { TimedOutAfter = ran > TimeSpan.Zero ? ran : LongestPrologue };
    }

    private string? FalseStartIn(JobFolder folder, JobState? state)
    {
        if (folder.End?.Word == JobEnd.Missing)
            return $"the program {UserText.Quote(Call.Inputs.Program)} cannot be started: it was not found on {folder.Began?.Node}; install it there, or give its full path";
        if (state is not (JobState.Completed or JobState.Failed))
            return null;
        var root = Path.GetDirectoryName(Path.GetDirectoryName(folder.Path));
        if (folder.IsClaimed)
            return $"a job was stopped before it could record its end; look for a full disk at '{root}', or an option that sends a signal";
        return $"a job has ended without a trace in '{root}'; give 'queue' a 'folder' that the compute nodes share with this machine";
    }
}
