namespace Dunlin.Engine;

/// <summary>Compares candidates that have several costs. Less violation wins outright, so a failure beats nothing.</summary>
/// <param name="Slack">The violation that counts as none.</param>
internal readonly record struct Dominance(double Slack) : IComparer<Candidate>
{
    public static bool Covers(ReadOnlySpan<double> costs, ReadOnlySpan<double> others)
    {
        for (var index = 0; index < costs.Length; index++)
        {
            if (costs[index] > others[index])
                return false;
        }

        return true;
    }

    public double Violation(Candidate candidate) => candidate.Score.Violation <= Slack ? 0 : candidate.Score.Violation;

    /// <summary>Whether the first is nowhere worse than the second.</summary>
    public bool Covers(Candidate first, Candidate second) =>
        Violation(first) == Violation(second)
            ? Covers(first.Costs, second.Costs)
            : Violation(first) < Violation(second);

    public bool Dominates(Candidate first, Candidate second) => Covers(first, second) && !Covers(second, first);

    /// <summary>Sorts by violation and then cost by cost, so that nothing comes after what it dominates.</summary>
    public int Compare(Candidate x, Candidate y) =>
        Violation(x).CompareTo(Violation(y)) is var order and not 0
            ? order
            : x.Costs.AsSpan().SequenceCompareTo(y.Costs);

    /// <summary>Peels off one front after another. A repeat falls to the next front, so that copies cannot take over.</summary>
    public List<List<Candidate>> Layers(IEnumerable<Candidate> candidates)
    {
        List<List<Candidate>> layers = [];
        foreach (var candidate in candidates.Order(this))
        {
            var depth = 0;
            while (depth < layers.Count && AnyCovers(layers[depth], candidate))
                depth++;
            if (depth == layers.Count)
                layers.Add([]);
            layers[depth].Add(candidate);
        }

        return layers;
    }

    public bool AnyCovers(List<Candidate> members, Candidate candidate)
    {
        for (var index = members.Count - 1; index >= 0; index--)
        {
            if (Covers(members[index], candidate))
                return true;
        }

        return false;
    }
}
