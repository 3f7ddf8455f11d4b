using System.Diagnostics;

namespace Dunlin.Soak;

/// <summary>
/// Deals the faults of the simulator's site. It has a clock of its own, so they overlap with the cluster's faults.
/// Each lasts until it has met a call, as none may be made while the cluster recovers.
/// </summary>
internal sealed class OutageSchedule(ProcessCluster cluster, Site site, CostlyStream studies, int seed)
{
    private static readonly TimeSpan Spacing = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly Random _random = new(seed);
    private readonly List<string> _dealt = [];

    public string Tally =>
        $"{_dealt.Count} faults of the site: "
        + string.Join(", ", _dealt.CountBy(kind => kind).Select(kind => $"{kind.Key} {kind.Value}"));

    public int LongOutages { get; private set; }

    public async Task Deal(TimeSpan length, CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        Func<Task>[] deck = [() => ShortOutage(cancel), () => LongOutage(cancel), () => FullQueue(cancel)];
        while (clock.Elapsed + Spacing < length)
        {
            if (_dealt.Count % deck.Length == 0)
                _random.Shuffle(deck);
            await Task.Delay(Spacing, cancel);
            await deck[_dealt.Count % deck.Length]();
        }
    }

    private static async Task WaitUntil(Func<bool> holds, CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        while (!holds() && clock.Elapsed < LongestWait)
            await Task.Delay(Wait.Interval, cancel);
    }

    private async Task ShortOutage(CancellationToken cancel)
    {
        var lasts = TimeSpan.FromMilliseconds(_random.Next(100, 1500));
        Begin("short outage", $"the licence server is down for {lasts.TotalSeconds:F1} s");
        var refused = studies.CallsWith(Fate.NoLicence);
        site.IsLicenceServerDown = true;
        await WaitUntil(() => studies.CallsWith(Fate.NoLicence) > refused, cancel);
        await Task.Delay(lasts, cancel);
        site.IsLicenceServerDown = false;
    }

    private async Task LongOutage(CancellationToken cancel)
    {
        Begin("long outage", "the licence server is down until a study stops");
        LongOutages++;
        site.IsLicenceServerDown = true;
        await WaitUntil(() => studies.IsAnyStudyStopped, cancel);
        site.IsLicenceServerDown = false;
        cluster.Note("the licence server is back");
    }

    private async Task FullQueue(CancellationToken cancel)
    {
        var lasts = TimeSpan.FromSeconds(_random.Next(1, 9));
        Begin("not now", $"every simulator exits with code 75 for {lasts.TotalSeconds} s");
        var deferred = studies.CallsWith(Fate.Deferred);
        site.IsQueueFull = true;
        await WaitUntil(() => studies.CallsWith(Fate.Deferred) > deferred, cancel);
        await Task.Delay(lasts, cancel);
        site.IsQueueFull = false;
    }

    private void Begin(string kind, string what)
    {
        _dealt.Add(kind);
        cluster.Note($"{kind}: {what}");
    }
}
