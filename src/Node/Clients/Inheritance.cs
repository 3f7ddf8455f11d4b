using Dunlin.Messages;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>Gives a study the work that still applies of an earlier form of it. It may be repeated, or broken off at any point.</summary>
/// <param name="client">Reaches the entities and the store.</param>
/// <param name="study">The study as it is now.</param>
/// <param name="earlier">The stored study to take from.</param>
/// <param name="heir">The stored study to give to, which in an output folder is the same.</param>
internal sealed class Inheritance(StudyClient client, Study study, StudyStatus earlier, StudyStatus heir)
{
    /// <summary>Returns what the user should be told.</summary>
    public async Task<List<string>> TakeAsync(CancellationToken cancel)
    {
        List<string> notices = [];
        var earlierKeys = (await client.DefinitionAsync(earlier.Study, cancel))
            .Pairings.Select(plan => plan.Key)
            .ToHashSet();
        foreach (var pairing in study.Pairings.DistinctBy(pairing => pairing.Key))
        {
            if (pairing.EarlierKeys.FirstOrDefault(earlierKeys.Contains) is { } revised)
            {
                var finished = await TakeFinishedAsync(pairing, revised, cancel);
                var count = 0L;
                await WithUnfinishedAsync(pairing, revised, finished, (store, trial) =>
                    count += CarriedOver.Copy(store, trial, pairing, Rename(pairing))
                );
                if (count > 0)
                    notices.Add(Revised(pairing, count));
            }
            else if (earlier.Study != heir.Study)
            {
                var finished = await TakeFinishedAsync(pairing, pairing.Key, cancel);
                if (pairing.EarlierKeys.Count > 0)
                    await WithUnfinishedAsync(pairing, pairing.Key, finished, (store, trial) =>
                        CarriedOver.PassOn(store, trial, Rename(pairing))
                    );
            }
        }

        return notices;
    }

    private static string Revised(Pairing pairing, long evaluations) =>
        $"This version of Dunlin has revised {UserText.Quote(pairing.AlgorithmName)}. "
        + FormattableString.Invariant(
            $"Its unfinished trials of {UserText.Quote(pairing.ProblemName)} go on from their {evaluations:N0} stored evaluations, within the same budget."
        );

    private async Task<HashSet<int>> TakeFinishedAsync(Pairing pairing, string key, CancellationToken cancel)
    {
        HashSet<int> finished = [];
        await foreach (var page in client.PagesAsync(earlier.Study, key, cancel))
        {
            var trials = page.Trials.Select(trial => trial.Trial).ToHashSet();
            finished.UnionWith(trials);
            if (pairing.Simulator is not null)
                await WithTrialsAsync(pairing, key, (store, all) =>
                    store.Inherit(all.Where(trial => trials.Contains(trial.Trial)), Rename(pairing))
                );
            await client.InheritAsync(
                new()
                {
                    Study = heir.Study,
                    Trials = new(page) { Key = pairing.Key },
                },
                cancel
            );
        }

        return finished;
    }

    private Task WithUnfinishedAsync(
        Pairing pairing,
        string key,
        HashSet<int> finished,
        Action<EvaluationStore, TrialName> work
    ) => WithTrialsAsync(pairing, key, (store, all) =>
        {
            foreach (var trial in all.Where(trial => !finished.Contains(trial.Trial)))
                work(store, trial);
        });

    /// <summary>Works on the earlier study's stored trials of a key, once any journals of format 1 are among them.</summary>
    private Task WithTrialsAsync(Pairing pairing, string key, Action<EvaluationStore, List<TrialName>> work) =>
        client.InStoreAsync(store =>
            Blocking.Run(() =>
            {
                new JournalImport(store).Import(earlier.Study, study with { Pairings = [pairing with { Key = key }] });
                work(store.Evaluations, store.Evaluations.Reader.TrialsOf(earlier.Study, earlier.Generation, key));
            })
        );

    private Action<TrialName> Rename(Pairing pairing) =>
        trial =>
        {
            trial.Study = heir.Study;
            trial.Generation = heir.Generation;
            trial.Key = pairing.Key;
        };
}
