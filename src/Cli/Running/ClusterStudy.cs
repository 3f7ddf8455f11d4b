using System.CommandLine;
using Dunlin.Node;
using Dunlin.Problems;
using Dunlin.Seed;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>How the verbs name a study on a cluster.</summary>
internal static class ClusterStudy
{
    public static Argument<string> Argument(ArgumentArity arity) =>
        new("study") { Description = "The study's id, the start of its id, its name or its file.", Arity = arity };

    public static async Task<StudySummary> FindAsync(SeedClient cluster, string given, CancellationToken cancel)
    {
        var studies = (await cluster.StudiesAsync(cancel)).Studies;
        List<StudySummary> found = [.. studies.Where(study => study.Id == given)];
        if (found.Count == 0)
            found = [.. studies.Where(study => study.Study == given)];
        if (found.Count == 0 && File.Exists(given))
        {
            var id = StudyReader.Load(given).ToDefinition().Id();
            return studies.FirstOrDefault(study => study.Id == id)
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
