using System.Text.RegularExpressions;

namespace Dunlin.Problems;

/// <summary>The jobs under one folder that no evaluation waits for any more.</summary>
/// <param name="client">Their queue.</param>
/// <param name="root">Holds a folder for each evaluation.</param>
internal sealed partial class LeftoverJobs(QueueClient client, string root)
{
    /// <summary>How many have not ended.</summary>
    public int Unfinished => Evaluations().Count(evaluation => JobFolder.Find(evaluation) is { End: null });

    /// <summary>Cancels them and removes their folders.</summary>
    /// <param name="keepsFinished">Whether a job that has ended by itself stays, so that a later run can read it.</param>
    /// <param name="cancel">Gives up. No folder is removed then.</param>
    public async Task ClearAsync(bool keepsFinished, CancellationToken cancel)
    {
        var unwanted = Evaluations().FindAll(evaluation => !keepsFinished || JobFolder.Find(evaluation)?.End is null);
        List<JobFolder> unfinished = [.. unwanted.SelectMany(JobFolder.All).Where(folder => folder.End is null)];
        if (unfinished.Count > 0)
            await client.EndAsync(unfinished, cancel);
        unwanted.ForEach(JobFolder.Remove);
        Scratch.RemoveIfEmpty(root);
    }

    // The folder may hold other things of the user's.
    private List<string> Evaluations() =>
        Directory.Exists(root)
            ? [.. Directory.GetDirectories(root).Where(path => EvaluationName().IsMatch(Path.GetFileName(path)))]
            : [];

    [GeneratedRegex("^(?:[0-9a-f]{32}|probe-[0-9a-f]{16})$")]
    private static partial Regex EvaluationName();
}
