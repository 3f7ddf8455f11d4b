using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Sums up the outcomes that one point of a noisy problem has had. Their order decides nothing.</summary>
internal static class Repeats
{
    /// <summary>The mean of the successes. A failure may be one seed's bad luck, so it stands only where all have failed.</summary>
    public static Outcome Mean(IReadOnlyList<Outcome> outcomes)
    {
        var successes = outcomes.Where(outcome => outcome.Fault is null).ToList();
        if (successes.Count == 0)
            return Outcome.Failed(outcomes.Select(outcome => outcome.Fault).Min(StringComparer.Ordinal)!);
        return new(Means(successes, outcome => outcome.Values), Means(successes, outcome => outcome.Constraints))
        {
            UnnamedConstraints = Means(successes, outcome => outcome.UnnamedConstraints),
        };
    }

    /// <summary>The mean at each place of some lists; none if they differ in length.</summary>
    private static double[] Means(List<Outcome> outcomes, Func<Outcome, IReadOnlyList<double>> numbersOf)
    {
        var lists = outcomes.Select(numbersOf).ToList();
        if (lists.Any(list => list.Count != lists[0].Count))
            return [];
        return [.. Enumerable.Range(0, lists[0].Count).Select(place => MeanOf(lists.Select(list => list[place])))];
    }

    // Sorting fixes the rounding. Summing deviations from the median gives equal numbers back exactly, as a formula's are.
    private static double MeanOf(IEnumerable<double> numbers)
    {
        var sorted = numbers.Order().ToList();
        var median = sorted[sorted.Count / 2];
        var shift = 0.0;
        foreach (var number in sorted)
            shift += (number / sorted.Count) - (median / sorted.Count);
        return median + shift;
    }
}
