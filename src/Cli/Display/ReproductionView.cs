using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Shows a paper's tables, with what it published beside what was measured.</summary>
internal static class ReproductionView
{
    public static void Print(Paper paper, IReadOnlyList<PaperTable> tables, StudyResults results)
    {
        var cells = Reproduction.Cells(paper, results);
        Terminal.Line($"{paper.Name}: {Terminal.Count(results.Study.Trials, "trial")} for each cell");
        foreach (var table in tables)
        {
            Terminal.Heading($"Table {table.Name}: {table.Title}");
            List<ReproducedCell> shown = [.. cells.Where(cell => table.Has(cell.Pairing.ProblemName))];
            Action<List<ReproducedCell>> print = table.Kind switch
            {
                TableKind.Means or TableKind.Application => PrintMeans,
                TableKind.TValues => PrintTValues,
                TableKind.Successes => PrintSuccesses,
                _ => PrintSweep,
            };
            print(shown);
            if (table.Kind is TableKind.Means or TableKind.Application)
                Terminal.Line(
                    table.Kind == TableKind.Means
                        ? Tally(shown)
                        : $"These figures are not comparable: {table.Difference}."
                );
        }

        if (tables.Count(table => table.Kind == TableKind.Means) > 1)
            Terminal.Heading($"In all, {Tally(cells)}");
    }

    private static string Figure(double? value) => SolutionView.Rounded(value, digits: 6);

    private static string Spread(double? value) => SolutionView.Rounded(value, digits: 3);

    private static string Tally(List<ReproducedCell> cells) =>
        $"{cells.Count(cell => cell.Verdict is Verdict.Reproduced or Verdict.Better)} of {cells.Count(cell => cell.Published is not null)} cells reproduce.";

    private static void PrintMeans(List<ReproducedCell> cells)
    {
        Terminal.Table(
            ["problem", "algorithm", "published", "std", "measured", "std", "verdict"],
            [
                .. cells.Select(cell =>
                    (string[])
                        [
                            cell.Pairing.ProblemName,
                            cell.Pairing.AlgorithmName,
                            Figure(cell.Published?.Mean),
                            Spread(cell.Published?.Std),
                            Figure(cell.Measured.Mean),
                            Spread(cell.Measured.Std),
                            cell.VerdictText,
                        ]
                ),
            ],
            firstNumber: 2
        );
    }

    private static void PrintTValues(List<ReproducedCell> cells)
    {
        Terminal.Table(
            ["problem", "against", "published", "measured", "same winner"],
            [
                .. from row in cells.GroupBy(cell => cell.Pairing.ProblemName)
                let first = row.First()
                from other in row.Skip(1)
                let published = Welch.Of(first.Published!.Summary, other.Published!.Summary)?.T
                let measured = Welch.Of(first.Measured, other.Measured)?.T
                select (string[])
                    [
                        row.Key,
                        other.Pairing.AlgorithmName,
                        Spread(published),
                        Spread(measured),
                        published * measured is { } product
                            ? product > 0
                                ? "yes"
                                : "no"
                            : "-",
                    ],
            ],
            firstNumber: 2
        );
        Terminal.Line(
            "A positive t-value favours hpsowm. The published ones are computed from the paper's means and deviations."
        );
    }

    private static void PrintSuccesses(List<ReproducedCell> cells)
    {
        PrintGrid(
            cells,
            cell => cell.Pairing.AlgorithmName,
            cell => cell.Success is { Count: > 0 } success ? $"{success.Count} ({success.Iterations:F0})" : "0"
        );
        Terminal.Line(
            "Trials that reach the goal, and their mean iterations. Dunlin does not carry the paper's own counts."
        );
    }

    private static void PrintSweep(List<ReproducedCell> cells)
    {
        PrintGrid(
            cells,
            cell => $"{cell.Pairing.Swept[0].Setting} {cell.Pairing.Swept[0].Text}",
            cell => Figure(cell.Measured.Mean)
        );
        Terminal.Line("Means of hpsowm. Dunlin does not carry the paper's own figures for this table.");
    }

    private static void PrintGrid(
        List<ReproducedCell> cells,
        Func<ReproducedCell, string> column,
        Func<ReproducedCell, string> text
    ) =>
        Terminal.Table(
            ["problem", .. cells.Select(column).Distinct()],
            [
                .. cells
                    .GroupBy(cell => cell.Pairing.ProblemName)
                    .Select(row => (string[])[row.Key, .. row.Select(text)]),
            ],
            firstNumber: 1
        );
}
