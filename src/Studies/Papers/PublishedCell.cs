using System.Globalization;

namespace Dunlin.Studies;

/// <summary>How a measured mean stands to a published one.</summary>
internal enum Verdict
{
    /// <summary>It is significantly worse.</summary>
    NotReproduced,

    Reproduced,

    /// <summary>It reproduces, and is significantly better.</summary>
    Better,
}

/// <summary>One algorithm's result on one problem, as a paper prints it.</summary>
internal sealed record PublishedCell(
    string Paper,
    string Table,
    string Problem,
    string Algorithm,
    string Printed,
    double? Std
)
{
    /// <summary>Every paper ran this many.</summary>
    public const int Trials = 50;

    public static IReadOnlyList<PublishedCell> All =>
        field ??= [
            .. from line in Resources.Text("published.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            let cells = line.Split(',')
            where cells[6].Length > 0
            let problem = cells[0] == "ratnaweera2004" && cells[3].Length > 0 ? $"{cells[2]}-{cells[3]}" : cells[2]
            select new PublishedCell(
                cells[0],
                cells[1],
                problem,
                cells[5].ToLowerInvariant(),
                cells[6],
                cells[7].Length > 0 ? Number(cells[7]) : null
            ),
        ];

    public double Mean => Number(Printed);

    /// <summary>Whether Dunlin's problem is the authors' own.</summary>
    public bool IsComparable =>
        Studies.Paper.All.Single(paper => paper.Name == Paper).Choose(Table)[0].Kind != TableKind.Application;

    public Summary Summary => new(Trials, Trials, Mean: Mean, Std: Std ?? 0);

    // Half a unit of the last printed digit. Yeung's bare 0 stands for 0.0000, and Ling's f12 was rounded twice.
    private double Rounding =>
        Number(
            $"{((Paper, Problem) == ("ling2008", "f12") ? "1" : "0.5")}e-{(Printed.Split('.') is [_, var decimals] ? decimals.Length : Mean == 0 ? 4 : 0)}"
        );

    /// <summary>By a one-sided Welch test at 1%, in which a missing deviation counts as 0. All the papers minimise.</summary>
    public Verdict Judge(double mean, double std, int trials)
    {
        var isSignificant =
            Welch.Of(new(trials, trials, Mean: mean, Std: std), Summary) is not { } test || test.P / 2 < 0.01;
        var margin = isSignificant ? Rounding : double.PositiveInfinity;
        return mean - Mean > margin ? Verdict.NotReproduced
            : Mean - mean > margin ? Verdict.Better
            : Verdict.Reproduced;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
