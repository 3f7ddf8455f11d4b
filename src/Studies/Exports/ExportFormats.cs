using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>The formats of <c>dunlin export</c>.</summary>
internal static class ExportFormats
{
    public const string Evaluations = "evaluations";

    private static readonly (string Name, Action<StudyResults, Stream> Write)[] OfResults =
    [
        ("history", ConvergenceTables.WriteHistory),
        ("iohanalyzer", ConvergenceTables.WriteIoh),
        ("markdown", ComparisonTable.WriteMarkdown),
        ("latex", ComparisonTable.WriteLatex),
    ];

    public static string[] Names => [Evaluations, .. OfResults.Select(format => format.Name)];

    /// <summary>Writes any format but <see cref="Evaluations"/>.</summary>
    public static void Write(string format, StudyResults results, Stream output) =>
        OfResults.Single(each => each.Name == format).Write(results, output);

    /// <exception cref="InputException">The study stores no evaluations.</exception>
    public static void WriteEvaluations(
        Study study,
        Func<Pairing, IEnumerable<StoredEvaluation>> evaluations,
        Stream output
    )
    {
        if (!study.IsCostly)
            throw new InputException(
                "--format",
                0,
                "only the evaluations of programs and plug-ins are stored, and this study has none; trials.csv has each trial's best"
            );
        EvaluationTable.Write(study, evaluations, output);
    }
}
