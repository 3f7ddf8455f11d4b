using System.Diagnostics;

namespace Dunlin.Soak;

/// <summary>Deals faults by the clock, whether or not the cluster has got over the last. Every kind comes once before any comes again.</summary>
internal sealed class FaultSchedule(ProcessCluster cluster, int seed)
{
    private static readonly TimeSpan Spacing = TimeSpan.FromSeconds(18);
    private readonly Random _random = new(seed);
    private readonly List<string> _dealt = [];
    private int _inFlight;

    public string Tally =>
        $"{_dealt.Count} faults, {_inFlight} of them with trials seen in flight just before: "
        + string.Join(", ", _dealt.CountBy(kind => kind).Select(kind => $"{kind.Key} {kind.Value}"));

    public async Task Deal(TimeSpan length, Func<bool> isInFlight, CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        for (var deck = new Queue<Fault>(); Spacing * (_dealt.Count + 0.5) < length; )
        {
            if (deck.Count == 0)
                deck = new(Shuffled());
            var (fault, lasts) = (deck.Dequeue(), TimeSpan.FromSeconds(_random.Next(1, deck.Count % 2 == 0 ? 18 : 6)));
            await Task.Delay(
                TimeSpan.FromTicks(Math.Max(0, ((Spacing * (_dealt.Count + 0.5)) - clock.Elapsed).Ticks)),
                cancel
            );
            Assert.All(cluster.Members, member => Assert.True(member.IsRunning, $"{member.Name} has ended by itself"));
            _dealt.Add(fault.Kind);
            _inFlight += isInFlight() ? 1 : 0;
            cluster.Note(
                $"fault {_dealt.Count}, for {lasts.TotalSeconds} s: {fault.Kind} {string.Join(' ', fault.Victims.Select(victim => victim.Name))}"
            );
            await fault.Set(true);
            await Task.Delay(lasts, cancel);
            await fault.Set(false);
        }
    }

    private static Fault Each(string kind, Member[] victims, Action<Member, bool> set) => new(kind, victims, isOn =>
        {
            Array.ForEach(victims, victim => set(victim, isOn));
            return Task.CompletedTask;
        });

    private static Fault Kill(string kind, params Member[] victims) =>
        Each(kind, victims, (victim, isOn) => (isOn ? (Action)victim.Kill : victim.Start)());

    private static Fault Terminate(Member victim) => new("terminate", [victim], async isOn =>
        {
            if (!isOn)
            {
                victim.Start();
                return;
            }

            // A process that has only just started has no handler yet.
            victim.Process.Signal("TERM");
            Assert.True((await victim.Process.Ended()).ExitCode is 0 or 143, $"{victim.Name} failed on SIGTERM");
        });

    private Fault[] Shuffled()
    {
        var all = cluster.Members;
        var store = cluster.Store;
        var seeds = Array.FindAll(all, member => member.IsSeed);
        var nodes = Array.FindAll(all, member => !member.IsSeed && !member.Options.Contains("--workers-only"));
        Member Any(Member[] members) => members[_random.Next(members.Length)];
        Fault[] deck =
        [
            Kill("kill a node", Any(nodes)),
            Kill("kill a seed", Any(seeds)),
            Kill("kill all seeds", seeds),
            Kill("kill everything", all),
            Terminate(Any(all)),
            Each("freeze a node", [Any(nodes)], (victim, isOn) => victim.Freeze(isOn)),
            Each("freeze a seed", [Any(seeds)], (victim, isOn) => victim.Freeze(isOn)),
            Each("cut off", [Any(all)], (victim, isOn) => victim.IsCutOff = isOn),
            new("crash the store", [], isOn => isOn ? store.Stop() : store.Start()),
            new("freeze the store", [], store.Freeze),
            new("refuse writes", [], store.RefuseWrites),
        ];
        _random.Shuffle(deck);
        return deck;
    }

    /// <summary><c>Set</c> deals it, and then mends it. Victims that were killed start again all at once.</summary>
    private sealed record Fault(string Kind, Member[] Victims, Func<bool, Task> Set);
}
