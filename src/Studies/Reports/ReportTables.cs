using static Dunlin.Studies.Markup;

namespace Dunlin.Studies;

/// <summary>The tables in which a report compares algorithms with each other and with a paper.</summary>
internal static class ReportTables
{
    public static void Ranked(ReportPage page, ProblemResults results, ProblemComparison? comparison)
    {
        var leader = comparison?.Best.Algorithm;
        var tests = comparison
            ?.Pairs.Where(pair => pair.First == leader)
            .ToDictionary(pair => pair.Second, pair => pair.MannWhitneyHolm);
        var ranks = comparison?.Standings.ToDictionary(standing => standing.Algorithm, standing => standing.Rank);
        var hasTarget = results.Entrants.Any(entrant => entrant.Pairing.Options.Stop.Target is not null);
        string[] header =
        [
            "algorithm",
            .. When(ranks is not null, "rank"),
            .. When(tests is not null, "against the first"),
            "feasible",
            .. When(hasTarget, "on target"),
            "mean",
            "std",
            "best",
            "median",
        ];
        page.Table(
            header,
            results.Ranked,
            entrant =>
                [
                    entrant.Name,
                    .. When<Html>(ranks is not null, Number(ranks?[entrant.Name])),
                    .. When(
                        tests is not null,
                        tests?.GetValueOrDefault(entrant.Name) is { } p
                            ? Html.Join(
                                $"p = {Number(p, 2)}",
                                p < 0.05 ? Html.Badge("differs", "good") : Html.Badge("not clear", "")
                            )
                            : "–"
                    ),
                    $"{Count(entrant.Summary.Feasible)} of {Count(entrant.Summary.Trials)}",
                    .. When<Html>(hasTarget, $"{Number(100 * Success.Of(entrant.Pairing, entrant.Trials)?.Rate, 3)}%"),
                    Number(entrant.Summary.Mean, 7),
                    Number(entrant.Summary.Std, 4),
                    Number(entrant.Summary.Best, 7),
                    Number(entrant.Summary.Median, 7),
                ],
            "summary.csv"
        );
        page.Note(
            $"The final {results.FigureName} of the feasible trials."
                + (
                    tests is null
                        ? ""
                        : " Ranks go by the share of feasible trials, then by the mean. p is Mann-Whitney's, with Holm's correction; 'differs' means below 0.05."
                )
        );
    }

    public static void Answers(ReportPage page, IReadOnlyList<ProblemResults> problems, int linked)
    {
        var hasErrors = problems.Any(problem => problem.Problem.IsNoisy);
        page.Table(
            ["problem", "best", .. When(hasErrors, "standard error"), "", "found by"],
            [.. problems.Index()],
            problem =>
                [
                    problem.Index < linked
                        ? new($"<a href=\"#problem-{Count(problem.Index + 1)}\">{((Html)problem.Item.Name).Source}</a>")
                        : problem.Item.Name,
                    Number(problem.Item.Winner?.Best?.Value, 10),
                    .. When<Html>(hasErrors, Number(problem.Item.Winner?.Best?.StandardError, 3)),
                    problem.Item.Winner?.Best?.Result.Best is { } best ? AnswerCard.Feasibility(best) : "",
                    problem.Item.Winner?.Name ?? "–",
                ],
            "summary.csv",
            words: hasErrors ? [3, 4] : [2, 3]
        );
    }

    public static void Overall(ReportPage page, Comparison comparison)
    {
        page.Table(
            ["algorithm", "rank", "mean rank"],
            [.. comparison.Overall.OrderBy(overall => overall.Rank)],
            overall => [overall.Algorithm, Number(overall.Rank), Number(overall.MeanRank, 3)],
            "ranks.csv"
        );
        if (comparison.Friedman is { } friedman)
            page.Note($"Friedman's test that all rank alike: p = {Number(friedman.P, 2)}.");
    }

    public static void Published(ReportPage page, Paper paper, StudyResults results)
    {
        page.Table(
            [
                "problem",
                "algorithm",
                "table",
                "published mean",
                "measured mean",
                "published std",
                "measured std",
                "verdict",
            ],
            Reproduction.Cells(paper, results),
            cell =>
                [
                    cell.Pairing.ProblemName,
                    cell.Pairing.AlgorithmName,
                    cell.Published?.Table ?? "–",
                    cell.Published?.Printed ?? "–",
                    Number(cell.Measured.Mean),
                    Number(cell.Published?.Std, 4),
                    Number(cell.Measured.Std, 4),
                    cell.Verdict is { } verdict
                        ? Html.Badge(
                            cell.VerdictText.ToLowerInvariant(),
                            verdict == Verdict.NotReproduced ? "bad" : "good"
                        )
                        : cell.VerdictText,
                ],
            Reproduction.FileName,
            words: [1, 2, 7],
            most: 300
        );
        foreach (
            var table in paper.Tables.Where(table =>
                table.Difference.Length > 0 && results.Study.Pairings.Any(pairing => table.Has(pairing.ProblemName))
            )
        )
            page.Note($"Table {table.Name} is not comparable: {table.Difference}.");
    }

    private static T[] When<T>(bool holds, T cell) => holds ? [cell] : [];
}
