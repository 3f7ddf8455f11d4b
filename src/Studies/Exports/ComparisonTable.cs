using System.Globalization;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Writes the comparison of the algorithms for a paper or a wiki. The best mean of each problem is bold, and names stay text.</summary>
internal static class ComparisonTable
{
    private const int TextColumns = 2;
    private static readonly string[] Header =
    [
        "Problem",
        "Algorithm",
        "Feasible",
        "Best",
        "Median",
        "Mean",
        "Std",
        "Rank",
        "p",
    ];

    public static void WriteMarkdown(StudyResults results, Stream stream)
    {
        static string Escaped(string text) =>
            string.Concat(
                text.Select(letter =>
                    char.IsAscii(letter) && !char.IsAsciiLetterOrDigit(letter) && !" -,=/".Contains(letter)
                        ? $"\\{letter}"
                        : $"{letter}"
                )
            );
        using var writer = new StreamWriter(stream, leaveOpen: true);
        foreach (
            var row in (IEnumerable<IEnumerable<string>>)
                [
                    Header,
                    Header.Select((_, column) => column < TextColumns ? "---" : "---:"),
                    .. Rows(results, Escaped, text => text, text => $"**{text}**"),
                ]
        )
            writer.Write($"| {string.Join(" | ", row)} |\n");
    }

    /// <summary>A plain <c>tabular</c>, which needs no package.</summary>
    public static void WriteLatex(StudyResults results, Stream stream)
    {
        static string Number(string text) =>
            text.Split('e') is [var digits, var power]
                ? $@"${digits} \times 10^{{{int.Parse(power, CultureInfo.InvariantCulture)}}}$"
                : $"${text}$";
        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write(
            $"\\begin{{tabular}}{{{new string('l', TextColumns)}{new string('r', Header.Length - TextColumns)}}}\n\\hline\n{string.Join(" & ", Header)} \\\\\n\\hline\n"
        );
        foreach (
            var row in Rows(
                results,
                text => string.Concat(text.Select(LatexLetter)),
                Number,
                text => $@"{{\boldmath{text}}}"
            )
        )
            writer.Write($"{string.Join(" & ", row)} \\\\\n");
        writer.Write("\\hline\n\\end{tabular}\n");
    }

    // Brackets and stars are braced because a row may begin with one, right after the \\ of the row before.
    private static string LatexLetter(char letter) =>
        letter switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{letter}",
            '[' or ']' or '*' => $"{{{letter}}}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            _ => $"{letter}",
        };

    /// <summary>p is that of Mann and Whitney's test against the problem's best algorithm, with Holm's correction.</summary>
    private static IEnumerable<string[]> Rows(
        StudyResults results,
        Func<string, string> text,
        Func<string, string> number,
        Func<string, string> bold
    )
    {
        string Figure(double? value, int digits = 5) =>
            value?.ToString($"G{digits}", CultureInfo.InvariantCulture).Replace('E', 'e') is { } written
                ? number(written)
                : "";
        var compared = Comparison.Of(results)?.Problems.ToDictionary(problem => problem.Problem) ?? [];
        foreach (var (pairing, trials) in results.ByPairing)
        {
            var (summary, problem) = (
                Summary.Of(pairing.Problem, trials),
                compared.GetValueOrDefault(pairing.ProblemName)
            );
            var rank = problem?.Standings.Single(standing => standing.Algorithm == pairing.AlgorithmName).Rank;
            var pair = problem?.Pairs.FirstOrDefault(pair =>
                pair.First == problem.Best.Algorithm && pair.Second == pairing.AlgorithmName
            );
            yield return
            [
                text(UserText.Printable(pairing.ProblemName)),
                text(UserText.Printable(pairing.AlgorithmName)),
                FormattableString.Invariant($"{summary.Feasible}/{summary.Trials}"),
                Figure(summary.Best),
                Figure(summary.Median),
                summary.Mean is not null && rank is not null && rank == problem?.Best.Rank
                    ? bold(Figure(summary.Mean))
                    : Figure(summary.Mean),
                Figure(summary.Std, 3),
                Figure(rank),
                Figure(pair?.MannWhitneyHolm, 2),
            ];
        }
    }
}
