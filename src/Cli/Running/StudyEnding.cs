using Dunlin.Messages;
using Dunlin.Node;

namespace Dunlin.Cli;

/// <summary>Says what became of a study and how to go on, and gives the exit code.</summary>
internal static class StudyEnding
{
    public static int Conclude(StudyStatus status, string finished)
    {
        var message = status.State switch
        {
            StudyState.Finished => finished,
            StudyState.Failed => $"dunlin: {status.Error}",
            StudyState.Paused =>
                $"dunlin: the study is paused, because {status.Error}\nThose failures were not counted. Mend the cause, and run the study again to go on.",
            _ =>
                $"dunlin: the study was cancelled with {status.Done:N0} of {status.Total:N0} trials done; 'dunlin resume {status.Study}' goes on with it",
        };
        foreach (var line in message.Split('\n'))
            Terminal.Note(line);
        return status.State == StudyState.Finished ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>Says how many outcomes came from the store, if any did.</summary>
    public static void ShowReuse(Tally? tally)
    {
        if (tally is { Reused: > 0 })
            Terminal.Note(
                $"Reused {Terminal.Count(tally.Reused, "stored outcome")}, and simulated {tally.Simulated:N0}."
            );
    }

    public static int Interrupted(StudyStatus status, bool wasFresh)
    {
        var how = status.State == StudyState.Cancelled ? "Cancelled" : "Interrupted";
        Terminal.Note(
            $"{how} with {status.Done:N0} of {status.Total:N0} trials done, and saved. {RunAgain(wasFresh)} to go on."
        );
        return ExitCode.Interrupted;
    }

    public static int Detached(string id, bool wasFresh = false)
    {
        Terminal.Note(
            $"Detached; the study stays on the cluster. {RunAgain(wasFresh)} to attach again, or end it with 'dunlin cancel {id}'."
        );
        return ExitCode.Interrupted;
    }

    private static string RunAgain(bool wasFresh) =>
        wasFresh ? "Run the same command without --fresh" : "Run the same command";
}
