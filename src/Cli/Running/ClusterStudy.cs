using System.CommandLine;
using Dunlin.Problems;
using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>How the verbs name and follow a study on a cluster.</summary>
internal static class ClusterStudy
{
    public static Argument<string> Argument(ArgumentArity arity) =>
        new("study") { Description = "The study's id, the start of its id, its name or its file.", Arity = arity };

    /// <summary>Shows a study's progress until it ends, and keeps an output folder up with it if there is one.</summary>
    public static Task<StudySummary> FollowAsync(
        SeedClient cluster,
        StudySummary study,
        FolderMirror? mirror,
        CancellationToken cancel
    ) => ProgressView.ShowAsync(study.Study, async show =>
        {
            Task ShowAndCopy(StudySummary status)
            {
                show(status);
                return mirror?.UpdateAsync(status, cancel) ?? Task.CompletedTask;
            }

            var ended = await cluster.FollowAsync(study, ShowAndCopy, cancel);
            show(ended);
            return ended;
        });

    public static async Task<StudySummary> FindAsync(SeedClient cluster, string given, CancellationToken cancel)
    {
        var studies = (await cluster.StudiesAsync(cancel)).Studies;
        List<StudySummary> found = [.. studies.Where(study => study.Id == given)];
        if (found.Count == 0)
            found = [.. studies.Where(study => study.Study == given)];
        if (found.Count == 0 && File.Exists(given))
        {
            return await cluster.FindAsync(StudyOnDisk.Load(given), cancel)
                ?? throw new InputException(
                    given,
                    0,
                    "the cluster does not have this study as it now stands; if it was edited since, give its id from 'dunlin status'"
                );
        }

        if (found.Count == 0 && given.Length > 0)
            found = [.. studies.Where(study => study.Id.StartsWith(given, StringComparison.OrdinalIgnoreCase))];
        return found is [var only]
            ? only
            : throw new InputException(
                "dunlin",
                0,
                found.Count == 0
                    ? $"the cluster has no study {UserText.Quote(given)}; 'dunlin status' lists those it has"
                    : $"{UserText.Quote(given)} fits several studies; give one id of {string.Join(", ", found.Take(10).Select(study => $"{study.Id} ({study.State})"))}"
            );
    }
}
