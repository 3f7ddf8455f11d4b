using Dunlin.Messages;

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
            _ =>
                $"dunlin: the study was cancelled with {status.Done:N0} of {status.Total:N0} trials done; 'dunlin resume {status.Study}' goes on with it",
        };
        foreach (var line in message.Split('\n'))
            Terminal.Note(line);
        return status.State == StudyState.Finished ? ExitCode.Done : ExitCode.Failed;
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
