namespace Dunlin.Studies;

/// <summary>An algorithm's place on one problem.</summary>
internal sealed record Standing(string Algorithm, Summary Summary, double Rank);

/// <summary>Two algorithms on one problem. T is positive, and U above half of the pairs of trials, when the first is better.</summary>
internal sealed record PairComparison(
    string First,
    string Second,
    Welch? Welch,
    double? WelchHolm,
    MannWhitney? MannWhitney,
    double? MannWhitneyHolm
)
{
    public static IReadOnlyList<string> Names { get; } =
    ["t", "freedom", "welchP", "welchHolm", "u", "mannWhitneyP", "mannWhitneyHolm"];

    /// <summary>The statistics, in the order of their <see cref="Names"/>.</summary>
    public IReadOnlyList<double?> Statistics =>
        [Welch?.T, Welch?.Freedom, Welch?.P, WelchHolm, MannWhitney?.U, MannWhitney?.P, MannWhitneyHolm];
}

/// <summary>The algorithms on one problem, in the order written. In each pair the first ranks no worse than the second.</summary>
internal sealed record ProblemComparison(
    string Problem,
    IReadOnlyList<Standing> Standings,
    IReadOnlyList<PairComparison> Pairs
)
{
    /// <summary>Past this many algorithms each is tested against the best only: all pairs would leave Holm's correction no power.</summary>
    public const int MostForAllPairs = 10;

    public bool IsAgainstBestOnly => Standings.Count > MostForAllPairs;

    public Standing Best => Standings.MinBy(standing => standing.Rank)!;

    /// <summary>Every algorithm must have finished a trial.</summary>
    public static ProblemComparison Of(IReadOnlyList<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> entries)
    {
        var problem = entries[0].Pairing.Problem;
        var sign = Figure.Sign(problem);
        List<Summary> summaries = [.. entries.Select(entry => Summary.Of(problem, entry.Trials))];
        var ranks = Ranking.Of([.. summaries.Select(summary => summary.RankKey(problem))]).Ranks;
        List<Standing> standings =
        [
            .. entries.Select(
                (entry, index) => new Standing(entry.Pairing.AlgorithmName, summaries[index], ranks[index])
            ),
        ];

        List<double[]> gains =
        [
            .. entries.Select(entry => Figure.Sorted(entry.Trials).Select(figure => -sign * figure).ToArray()),
        ];
        int[] order = [.. Enumerable.Range(0, entries.Count).OrderBy(index => ranks[index])];
        List<PairComparison> pairs =
        [
            .. order
                .Take(entries.Count > MostForAllPairs ? 1 : entries.Count)
                .SelectMany(
                    (first, place) =>
                        order
                            .Skip(place + 1)
                            .Select(second => new PairComparison(
                                standings[first].Algorithm,
                                standings[second].Algorithm,
                                Welch.Of(AsCost(summaries[first]), AsCost(summaries[second])),
                                null,
                                MannWhitney.Of(gains[first], gains[second]),
                                null
                            ))
                ),
        ];
        var (welch, mannWhitney) = (
            Holm.Correct(pairs.Select(pair => pair.Welch?.P)),
            Holm.Correct(pairs.Select(pair => pair.MannWhitney?.P))
        );
        return new(
            entries[0].Pairing.ProblemName,
            standings,
            [
                .. pairs.Select(
                    (pair, index) => pair with { WelchHolm = welch[index], MannWhitneyHolm = mannWhitney[index] }
                ),
            ]
        );

        Summary AsCost(Summary summary) => summary with { Mean = sign * summary.Mean };
    }
}
