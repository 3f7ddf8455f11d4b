namespace Dunlin.Engine;

/// <summary>
/// The feasible candidates that nothing dominates, without repeats and with the best in the first objective first.
/// While there is none, it holds the one that violates least.
/// </summary>
/// <param name="capacity">How many it keeps.</param>
/// <param name="thin">Removes members until so many are left.</param>
internal sealed class Front(int capacity, Action<List<Candidate>, int> thin)
{
    private const int MostNumbers = 1_000_000;
    private readonly List<Candidate> _members = [];

    public IReadOnlyList<Candidate> Members => _members;

    /// <summary>The front that a trial reports. Where points are very long it has fewer, so that a result still fits in one message.</summary>
    public static Front For(Problem problem)
    {
        var (objectives, fitting) = (
            problem.Objectives.Count,
            MostNumbers / (problem.Variables.Count + problem.Constraints.Count)
        );
        return new(Math.Max(objectives, Math.Min(fitting, 100 * Math.Min(3, objectives - 1))), Thinning.ByVolume);
    }

    /// <summary>Offers candidates, and says whether any of them stayed.</summary>
    public bool Enter(IEnumerable<Candidate> candidates, Dominance dominance = default)
    {
        var before = _members.ToArray();

        // What a wider tolerance let in has to compete again.
        if (_members.Exists(member => dominance.Violation(member) > 0))
        {
            _members.Clear();
            candidates = before.Concat(candidates);
        }

        foreach (var candidate in candidates)
        {
            Add(candidate, dominance);

            // With two objectives thinning is cheap, and done point by point it never loses hypervolume.
            if (_members.Count > (candidate.Costs.Length == 2 ? capacity : 2 * capacity))
                thin(_members, capacity);
        }

        if (_members.Count > capacity)
            thin(_members, capacity);
        return !_members.SequenceEqual(before);
    }

    public void Sync(SavedState state) => state.Sync(_members);

    private void Add(Candidate candidate, Dominance dominance)
    {
        if (candidate.Score.IsFailure || dominance.AnyCovers(_members, candidate))
            return;
        if (dominance.Violation(candidate) > 0 && _members.Count > 0 && dominance.Compare(_members[0], candidate) < 0)
            return;
        _members.RemoveAll(member => dominance.Violation(member) > 0 || dominance.Covers(candidate, member));
        _members.Insert(~_members.BinarySearch(candidate, dominance), candidate);
    }
}
