using System.Collections.Concurrent;

namespace Dunlin.Soak;

/// <summary>Keeps a costly study of each kind on the cluster, so that every fault of the site meets one.</summary>
internal sealed class CostlyStream(ProcessCluster cluster, Site site)
{
    private static readonly (string Name, Traits Traits)[] Kinds =
    [
        ("steady", Traits.None),
        ("fragile", Traits.FailingRegion | Traits.Library),
        ("licensed", Traits.Licence | Traits.Library),
    ];

    private readonly ConcurrentDictionary<(string Kind, Edition Edition), string> _alone = [];
    private readonly ConcurrentQueue<(string Kind, CostlyStudy Study)> _studies = [];
    private int _equal;

    public bool IsAnyStudyStopped => _studies.Any(each => each.Study.IsWaitingForLicence);

    public int Stops => _studies.Sum(each => each.Study.Stops);

    public string Tally =>
        $"{_equal} of {_studies.Count} costly studies equal one machine's in all their editions, and were resumed {Stops} times after an outage:"
        + string.Concat(
            _studies
                .GroupBy(each => each.Kind, each => each.Study.Count())
                .Select(kind => $"\n  {kind.Key} {kind.Count()}: {CallCount.Describe([.. kind])}")
        );

    public int CallsWith(Fate fate) => _studies.Sum(each => each.Study.Count().With(fate));

    public async Task RunAlone()
    {
        foreach (var (kind, traits) in Kinds)
        {
            await Task.WhenAll(
                Edition.Edits.Prepend(Edition.Original).Select(edition => RunAlone(kind, traits, edition))
            );
        }
    }

    /// <summary>Submits studies until a task ends, and follows each to its end.</summary>
    public IEnumerable<Task> Run(Task until, CancellationToken cancel) =>
        Kinds.Select(kind => RunKind(kind.Name, kind.Traits, until, cancel));

    private async Task RunAlone(string kind, Traits traits, Edition edition)
    {
        var name = $"{kind}-{edition.Name}";
        var text = edition.Text(name, site.Command("alone.calls", seconds: "0", traits));
        _alone[(kind, edition)] = await SubmittedStudy.ResultsAlone(cluster, name, text);
    }

    private async Task RunKind(string kind, Traits traits, Task until, CancellationToken cancel)
    {
        for (var number = 1; number == 1 || !until.IsCompleted; number++)
        {
            var study = new CostlyStudy(cluster, site, $"{kind}-{number}", traits);
            _studies.Enqueue((kind, study));

            // Each edit takes its turn as the one that comes while the original runs.
            var first = number % Edition.Edits.Length;
            Edition[] edits = [.. Edition.Edits[first..], .. Edition.Edits[..first]];
            await study.Run(edits, edition => _alone[(kind, edition)], cancel);
            Interlocked.Increment(ref _equal);
        }
    }
}
