namespace Dunlin.Studies;

/// <summary>A pairing's measured result, and the published one where the paper has it.</summary>
internal sealed record ReproducedCell(Pairing Pairing, Summary Measured, Success? Success, PublishedCell? Published)
{
    public Verdict? Verdict =>
        Measured.Mean is { } mean && Published is { IsComparable: true }
            ? Published.Judge(mean, Measured.Std ?? 0, Measured.Feasible)
            : null;

    public string VerdictText =>
        Verdict switch
        {
            Studies.Verdict.NotReproduced => "NOT REPRODUCED",
            Studies.Verdict.Reproduced => "reproduced",
            Studies.Verdict.Better => "reproduced, better",
            _ => Published is null ? "no published figure"
            : Published.IsComparable ? ""
            : "not comparable",
        };
}

/// <summary>Sets a paper's figures beside the results of its study.</summary>
internal static class Reproduction
{
    public const string FileName = "reproduction.csv";

    public static List<ReproducedCell> Cells(Paper paper, StudyResults results)
    {
        var published = PublishedCell
            .All.Where(cell => cell.Paper == paper.Name)
            .ToDictionary(cell => (cell.Problem, cell.Algorithm));
        return
        [
            .. results.ByPairing.Select(entry => new ReproducedCell(
                entry.Pairing,
                Summary.Of(entry.Pairing.Problem, entry.Trials),
                Success.Of(entry.Pairing, entry.Trials),
                published.GetValueOrDefault((entry.Pairing.ProblemName, entry.Pairing.AlgorithmName))
            )),
        ];
    }

    public static void Write(Paper paper, StudyResults results, Stream stream)
    {
        using var csv = new CsvRows(
            stream,
            ["table", "problem", "algorithm", "published_mean", "published_std", "mean", "std", "verdict"]
        );
        foreach (var cell in Cells(paper, results))
        {
            csv.Text(cell.Published?.Table ?? "")
                .Text(cell.Pairing.ProblemName)
                .Text(cell.Pairing.AlgorithmName)
                .Number(cell.Published?.Mean)
                .Number(cell.Published?.Std)
                .Number(cell.Measured.Mean)
                .Number(cell.Measured.Std)
                .Text(cell.VerdictText.ToLowerInvariant())
                .EndRow();
        }
    }
}
