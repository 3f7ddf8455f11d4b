using Dunlin.Engine;
using Dunlin.Messages;
using Google.Protobuf;

namespace Dunlin.Node;

/// <summary>
/// What is stored of a trial whose islands are under way. Islands save at their own pace, so the outcome of each meeting
/// is kept until all of them have a checkpoint beyond it: one that starts again then gets the same answers again.
/// </summary>
internal sealed class Archipelago(string key, int trial)
{
    private readonly Dictionary<long, IslandsMet> _meetings = [];
    private readonly Dictionary<int, IslandFinished> _finished = [];

    // Offers are repeated until they are answered, so they need not be stored.
    private readonly Dictionary<int, IslandOffer> _offers = [];
    private long _lastMeeting,
        _forgotten;

    /// <summary>How often the trial has had to start again from nothing.</summary>
    public int Attempt { get; init; }

    public IEnumerable<Job> Waiting => _offers.Values.Select(offer => offer.Job);

    public bool HasFinished(int island) => _finished.ContainsKey(island);

    /// <summary>Whether the answer that an island needs is gone, because its checkpoint was lost.</summary>
    public bool HasForgotten(long meeting) => meeting <= _forgotten;

    /// <summary>The answer to an offer, if its meeting has been held.</summary>
    public Migration? Answer(Job job, long meeting) =>
        _meetings.TryGetValue(meeting, out var met)
            ? new()
            {
                Job = job,
                Meeting = meeting,
                Migrant = met.Migrants[Islands.Neighbour(job.Island, met.Migrants.Count)],
                Over = met.Over,
            }
            : null;

    public void Hear(IslandOffer offer)
    {
        if (offer.Meeting == _lastMeeting + 1)
            _offers[offer.Job.Island] = offer;
    }

    /// <summary>The next meeting, once every island has come to it or ended.</summary>
    public IslandsMet? Convene(int islands)
    {
        if (
            _offers.Count == 0
            || !Enumerable.Range(0, islands).All(island => _offers.ContainsKey(island) || HasFinished(island))
        )
            return null;
        return new()
        {
            Key = key,
            Trial = trial,
            Meeting = _lastMeeting + 1,
            Migrants =
            {
                Enumerable
                    .Range(0, islands)
                    .Select(island => _offers.GetValueOrDefault(island)?.Migrant ?? _finished[island].Migrant),
            },
            Over = _finished.Values.Any(island => island.Result.Stopped == nameof(StopReason.Target)),
            Forget = _offers.Values.Min(offer => offer.SavedMeetings),
        };
    }

    /// <summary>The whole trial, if this island is the last to end.</summary>
    public TrialRecord? Conclude(IslandFinished last, PairingPlan pairing)
    {
        if (_finished.Count < pairing.Islands - 1)
            return null;
        var islands = _finished.Values.Append(last).OrderBy(island => island.Island).ToList();
        var (result, best) = Islands.Merge(
            [.. islands.Select(island => (island.Result.ToTrial().Result, new Score(island.Violation, island.Cost)))],
            pairing.Maximizes ? Goal.Maximize : Goal.Minimize
        );
        return (islands[best].Result.ToTrial() with { Result = result }).ToRecord();
    }

    public void Apply(IslandFinished finished) => _finished[finished.Island] = finished;

    public void Apply(IslandsMet met)
    {
        _meetings[_lastMeeting = met.Meeting] = met;
        _offers.Clear();

        // After a snapshot, the first meeting that is known says how many have been forgotten.
        if (_meetings.Count == 1)
            _forgotten = met.Meeting - 1;
        while (_forgotten < met.Forget)
            _meetings.Remove(++_forgotten);
    }

    /// <summary>Events that rebuild this state.</summary>
    public IEnumerable<IMessage> AsEvents() =>
        [
            new IslandsReset
            {
                Key = key,
                Trial = trial,
                Attempt = Attempt,
            },
            .. _meetings.Values.OrderBy(met => met.Meeting),
            .. _finished.Values,
        ];
}
