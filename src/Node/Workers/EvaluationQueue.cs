using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Dunlin.Engine;
using Dunlin.Messages;

namespace Dunlin.Node;

/// <summary>
/// The evaluations of one swarm, by number: which wait, who has the others, and which outcomes are known. Outcomes
/// leave it in the order of their numbers, however they arrive.
/// </summary>
/// <param name="first">The number of the first evaluation that the swarm will ask for.</param>
/// <param name="usesCache">Whether a point that comes again takes its first outcome.</param>
internal sealed class EvaluationQueue(long first, bool usesCache)
{
    private readonly Dictionary<long, (double[] Point, UInt128 Hash)> _asked = [];
    private readonly Dictionary<long, (UInt128 Hash, Outcome Outcome)> _known = [];
    private readonly Dictionary<UInt128, Outcome?> _cache = [];
    private readonly Dictionary<long, (string Seat, long Beat)> _issued = [];
    private readonly SortedSet<long> _waiting = [];
    private long _next = first,
        _end = first;

    public int Waiting => _waiting.Count;

    public int Issued => _issued.Count;

    /// <summary>Whether every outcome that was asked for has been taken.</summary>
    public bool IsEmpty => _next == _end;

    /// <summary>Goes on at a later number, as the swarm has evaluated those in between itself.</summary>
    public void SkipTo(long number)
    {
        if (IsEmpty)
            _next = _end = number;
    }

    public void Ask(double[] point)
    {
        var (number, hash) = (_end++, Hash(point));
        _asked[number] = (point, hash);
        if (_known.TryGetValue(number, out var known) && known.Hash != hash)
            _known.Remove(number);

        // A cache entry with no outcome stands for a point under way, whose outcome will be there before this one is due.
        var isRepeat = usesCache && !_cache.TryAdd(hash, null);
        if (!isRepeat && !_known.ContainsKey(number) && !_issued.ContainsKey(number))
            _waiting.Add(number);
    }

    /// <summary>Whether an evaluation's outcome is still missing, now or in a batch that has not been asked for yet.</summary>
    public bool Lacks(long number) => number >= _next && !_known.ContainsKey(number);

    public void Learn(EvaluationRecord record)
    {
        var (hash, outcome) = (Hash([.. record.Point]), record.ToOutcome());
        if (usesCache && _cache.GetValueOrDefault(hash) is null)
            _cache[hash] = outcome;
        if (!Lacks(record.Number) || (_asked.TryGetValue(record.Number, out var asked) && asked.Hash != hash))
            return;
        _known[record.Number] = (hash, outcome);
        _issued.Remove(record.Number);
        _waiting.Remove(record.Number);
    }

    /// <summary>Moves the outcomes that are next in order to a list.</summary>
    public void Take(List<Outcome> outcomes)
    {
        while (
            !IsEmpty
            && (_known.Remove(_next, out var known) ? known.Outcome : _cache.GetValueOrDefault(_asked[_next].Hash))
                is { } outcome
        )
        {
            outcomes.Add(outcome);
            _issued.Remove(_next);
            _waiting.Remove(_next);
            _asked.Remove(_next++);
        }
    }

    /// <summary>Gives a member the earliest waiting evaluations, as far as their numbers are consecutive.</summary>
    public Work Issue(string seat, long beat, int most)
    {
        var work = new Work { First = _waiting.Min };
        for (var number = work.First; work.Count < most && _waiting.Remove(number); number++, work.Count++)
        {
            _issued[number] = (seat, beat);
            work.Points.Add(_asked[number].Point);
        }

        return work;
    }

    /// <summary>
    /// Compares what a member held when it answered a beat with what it was given before that beat. What is missing was
    /// lost on the way, and waits again. What is more came from an earlier life of the swarm, and is not given twice.
    /// </summary>
    public void Reconcile(string seat, long beat, IReadOnlyCollection<long> held)
    {
        Reissue((number, holder) => holder.Seat == seat && holder.Beat < beat && !held.Contains(number));
        foreach (var number in held.Where(number => Lacks(number) && _issued.TryAdd(number, (seat, beat))))
            _waiting.Remove(number);
    }

    /// <summary>Takes back the work of members that are gone. That is no fault of the points, so it costs no retry.</summary>
    public void Reclaim(Func<string, bool> isPresent) => Reissue((_, holder) => !isPresent(holder.Seat));

    private static UInt128 Hash(double[] point) =>
        MemoryMarshal.Read<UInt128>(SHA256.HashData(MemoryMarshal.AsBytes(point.AsSpan())));

    private void Reissue(Func<long, (string Seat, long Beat), bool> isLost)
    {
        foreach (var (number, _) in _issued.Where(issue => isLost(issue.Key, issue.Value)).ToList())
        {
            _issued.Remove(number);
            if (_asked.ContainsKey(number))
                _waiting.Add(number);
        }
    }
}
