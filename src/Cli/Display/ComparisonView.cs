using Dunlin.Studies;
using static Dunlin.Cli.SolutionView;

namespace Dunlin.Cli;

/// <summary>Shows the ranks of the algorithms, and whether their differences are more than chance.</summary>
internal static class ComparisonView
{
    public static void Print(ProblemComparison problem)
    {
        var best = problem.Best.Algorithm;
        var pairs = problem.Pairs.Where(pair => pair.First == best).ToDictionary(pair => pair.Second);
        Terminal.Line("");
        Terminal.Table(
            ["algorithm", "rank", "mean, 95% interval", "t", "Welch p", "M-W p"],
            [
                .. problem
                    .Standings.OrderBy(standing => standing.Rank)
                    .Select(standing =>
                        (string[])
                            [
                                standing.Algorithm,
                                Rounded(standing.Rank),
                                Interval(standing.Summary),
                                .. pairs.TryGetValue(standing.Algorithm, out var pair)
                                    ?
                                    [
                                        Rounded(pair.Welch?.T, 4),
                                        Rounded(pair.WelchHolm, 2),
                                        Rounded(pair.MannWhitneyHolm, 2),
                                    ]
                                    : (string[])["", "", ""],
                            ]
                    ),
            ],
            firstNumber: 1
        );
        Terminal.Line(
            $"Welch and Mann-Whitney tests against the first row, with Holm's correction for {Terminal.Count(problem.Pairs.Count, "pair")}."
        );
        if (problem.IsAgainstBestOnly)
            Terminal.Line(
                $"With more than {ProblemComparison.MostForAllPairs} algorithms, each is compared with the best only."
            );
        if (problem.Standings.Any(standing => standing.Summary.Feasible < standing.Summary.Trials))
            Terminal.Line("Ranks go by the share of feasible trials, and then by the mean.");
    }

    public static void PrintOverall(Comparison comparison)
    {
        if (comparison.Problems.Count < 2)
            return;
        Terminal.Heading($"Across {Terminal.Count(comparison.Problems.Count, "problem")}");
        Terminal.Table(
            ["algorithm", "rank", "mean rank"],
            [
                .. comparison
                    .Overall.OrderBy(overall => overall.Rank)
                    .Select(overall =>
                        (string[])[overall.Algorithm, Rounded(overall.Rank), Rounded(overall.MeanRank, 4)]
                    ),
            ],
            firstNumber: 1
        );
        if (comparison.Friedman is { } test)
            Terminal.Line(
                $"Friedman's test: chi-squared({test.Freedom}) = {Rounded(test.ChiSquared, 4)}, p = {Rounded(test.P, 2)}"
            );
    }

    public static string Interval(Summary summary) =>
        summary.Margin is { } margin ? $"{Rounded(summary.Mean, 7)} +/- {Rounded(margin, 3)}" : "-";
}
