namespace Dunlin.Studies;

/// <summary>An algorithm's place across the problems, by the mean of its ranks on them.</summary>
internal sealed record OverallRank(string Algorithm, double MeanRank, double Rank);

/// <summary>All that is said of the algorithms relative to each other. Unlike a <see cref="Summary"/>, it changes when one is added.</summary>
internal sealed record Comparison(
    IReadOnlyList<ProblemComparison> Problems,
    IReadOnlyList<OverallRank> Overall,
    Friedman? Friedman
)
{
    /// <summary>Covers the problems on which every algorithm has finished a trial. Null if there is none, or one algorithm, or one trial.</summary>
    public static Comparison? Of(StudyResults results)
    {
        if (results.Study.Trials < 2)
            return null;
        List<ProblemComparison> problems =
        [
            .. results
                .ByPairing.GroupBy(entry => entry.Pairing.ProblemName)
                .Where(group => group.Count() > 1 && group.All(entry => entry.Trials.Count > 0))
                .Select(group => ProblemComparison.Of([.. group])),
        ];
        if (problems.Count == 0)
            return null;
        List<double[]> ranks =
        [
            .. problems.Select(problem => problem.Standings.Select(standing => standing.Rank).ToArray()),
        ];
        double[] means = [.. ranks[0].Select((_, index) => ranks.Average(problem => problem[index]))];
        return new(
            problems,
            [
                .. Ranking
                    .Of(means)
                    .Ranks.Select(
                        (rank, index) => new OverallRank(problems[0].Standings[index].Algorithm, means[index], rank)
                    ),
            ],
            Friedman.Of(ranks)
        );
    }
}
