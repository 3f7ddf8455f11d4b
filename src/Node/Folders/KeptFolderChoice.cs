using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;
using Google.Protobuf;
using static System.FormattableString;

namespace Dunlin.Node;

/// <param name="Folders">In the order of the pairings.</param>
internal sealed record KeptListing(IReadOnlyList<KeptEntry> Folders);

/// <summary>A folder that a study keeps.</summary>
/// <param name="Path">Where it belongs, under <c>kept</c> in an output folder.</param>
/// <param name="Problem">Whose folder it is.</param>
/// <param name="Point">Names its simulator and its point.</param>
/// <param name="IsBest">Whether it is a trial's answer, or a point of its front.</param>
/// <param name="Archive">Null if the store does not have it.</param>
internal sealed record KeptEntry(string Path, string Problem, string Point, bool IsBest, long? Archive);

/// <summary>Decides which of the stored folders a study keeps, and what they are called.</summary>
internal sealed class KeptFolderChoice(
    StudyStatus status,
    StudyResults results,
    StudyEvaluations evaluations,
    KeptFolderStore store
)
{
    public KeptListing List()
    {
        var pairings = results.Study.Pairings;
        var problems = FolderNames.OfAll(pairings.Select(pairing => pairing.ProblemName), "problem");
        var algorithms = FolderNames.OfAll(pairings.Select(pairing => pairing.AlgorithmName), "algorithm");
        List<KeptEntry> entries = [];
        foreach (var (pairing, finished) in pairings.Zip(results.Trials))
        {
            if (pairing.Problem is not ProgramProblem { Call.Keep: var keep } || keep == KeepRule.None)
                continue;
            var soFar = results
                .Unfinished.Where(trial => ReferenceEquals(trial.Pairing, pairing))
                .Select(trial => trial.SoFar);
            var prefix = $"{problems[pairing.ProblemName]}/{algorithms[pairing.AlgorithmName]}";
            entries.AddRange(
                EntriesOf(pairing, keep, [.. finished, .. soFar])
                    .Select(entry => entry with { Path = $"{prefix}/{entry.Path}" })
            );
        }

        return new([.. entries.DistinctBy(entry => entry.Path)]);
    }

    private static KeptEntry Entry(
        Pairing pairing,
        string kind,
        TrialName trial,
        long number,
        ByteString key,
        KeptFolder? folder
    )
    {
        var island = pairing.Algorithm.Islands.Count > 1 ? Invariant($"-island-{trial.Island + 1}") : "";
        var path = Invariant($"trial-{trial.Trial}{island}/{kind}-{number}");
        return new(path, pairing.ProblemName, Convert.ToHexStringLower(key.Span), IsBest: kind == "best", folder?.Id);
    }

    private IEnumerable<KeptEntry> EntriesOf(Pairing pairing, KeepRule keep, List<FinishedTrial> trials)
    {
        var codec = EvaluationCodec.For(pairing.Problem);
        var folders = store.Of(pairing.Simulator!.Id).ToDictionary(folder => folder.Key);
        var rows = evaluations
            .RowsOf(pairing)
            .Select(row => (row.Trial, Key: row.Trial.KeyOf(row.Evaluation), Evaluation: codec.Describe(row)))
            .ToList();
        var sources = AnswerOutputs.SourcesOf(pairing, keep.Best ? trials : [], rows.Select(row => row.Evaluation));
        var best = sources.Select(repeats => repeats.First()).ToHashSet(ReferenceEqualityComparer.Instance);
        foreach (var (trial, key, evaluation) in rows)
        {
            var failed = evaluation.Outcome.Failure is not null;
            var kind =
                best.Contains(evaluation) ? "best"
                : failed
                    ? keep.Failed ? "failed"
                        : null
                : keep.All ? "evaluation"
                : null;

            // The folder of a failure that was the machine's fault does not show the success that followed.
            var folder = folders.GetValueOrDefault(key) is { } found && found.Failed == failed ? found : null;
            if (kind is not null)
                yield return Entry(pairing, kind, trial, evaluation.Number, key, folder);
        }

        // Where nothing has worked, no failure is stored. That is just when their folders are needed most.
        var settled = rows.Select(row => row.Key).ToHashSet();
        foreach (
            var folder in folders.Values.Where(folder => keep.Failed && folder.Failed && !settled.Contains(folder.Key))
        )
        {
            var trial = folder.Trial;
            if (trial.Study == status.Study && trial.Generation == status.Generation && trial.Key == pairing.Key)
                yield return Entry(pairing, "failed", trial, folder.Number, folder.Key, folder);
        }
    }
}
