using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

/// <summary>How far the trials have come that have begun and not ended, island by island.</summary>
internal sealed class UnfinishedTrials
{
    private readonly SortedDictionary<(string Key, int Trial, int Island), TrialProgress> _trials = new(
        Comparer<(string Key, int Trial, int Island)>.Create(
            (a, b) =>
                string.CompareOrdinal(a.Key, b.Key) is not 0 and var order
                    ? order
                    : (a.Trial, a.Island).CompareTo((b.Trial, b.Island))
        )
    );

    public IEnumerable<TrialProgress> All => _trials.Values;

    /// <summary>Puts each trial's islands together, in the order of the study's pairings.</summary>
    public static List<UnfinishedTrial> Of(Study study, IEnumerable<TrialProgress> progress)
    {
        var byKey = progress.ToLookup(island => island.Key);
        return
        [
            .. from pairing in study.Pairings
            from islands in byKey[pairing.Key].GroupBy(island => island.SoFar.Trial)
            let soFar = new TrialRecord(islands.MinBy(ScoreOf)!.SoFar)
            {
                Evaluations = islands.Sum(island => island.SoFar.Evaluations),
            }
            select new UnfinishedTrial(pairing, soFar.ToTrial()),
        ];
    }

    public static Score ScoreOf(TrialProgress progress) => new(progress.Violation, progress.Cost);

    /// <summary>Returns whether that is news. A trial that comes back from its checkpoint goes over old ground, which is not.</summary>
    public bool Note(TrialProgress progress)
    {
        var place = (progress.Key, progress.SoFar.Trial, progress.Island);
        var known = _trials.GetValueOrDefault(place);
        if (progress.SoFar.Evaluations <= (known?.SoFar.Evaluations ?? 0))
            return false;
        _trials[place] = progress;
        return true;
    }

    public void Remove(string key, int trial, int islands)
    {
        for (var island = 0; island < islands && _trials.Count > 0; island++)
            _trials.Remove((key, trial, island));
    }

    public void RemoveWhere(Func<string, bool> isVoid)
    {
        foreach (var place in _trials.Keys.Where(place => isVoid(place.Key)).ToList())
            _trials.Remove(place);
    }
}
