using System.Text.RegularExpressions;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>What a table of a paper shows.</summary>
internal enum TableKind
{
    /// <summary>The mean of each algorithm on each problem.</summary>
    Means,

    /// <summary>Ling's t-value of the first algorithm against each other.</summary>
    TValues,

    /// <summary>How many trials reach the goal, and in how many iterations.</summary>
    Successes,

    /// <summary>The mean for each value of a setting.</summary>
    Sweep,

    /// <summary>Results on a model that differs from the authors', which therefore get no verdict.</summary>
    Application,
}

/// <summary>A table of a paper, as a part of the paper's study.</summary>
/// <param name="Name">Its number in the paper.</param>
/// <param name="Title">What it holds.</param>
/// <param name="Kind">What it shows.</param>
/// <param name="Problems">A pattern for the names of its problems.</param>
/// <param name="Algorithms">What replaces the study's algorithms, if anything.</param>
internal sealed record PaperTable(string Name, string Title, TableKind Kind, string Problems, string? Algorithms = null)
{
    /// <summary>For an application, why its figures cannot be compared with the paper's.</summary>
    public string Difference { get; init; } = "";

    /// <summary>Its trials, where they are not the usual fifty.</summary>
    public int? Trials { get; init; }

    /// <summary>Whether it runs when no table is asked for.</summary>
    public bool IsMain => Kind is TableKind.Means or TableKind.Successes;

    public bool Has(string problem) => Regex.IsMatch(problem, $"^({Problems})$");
}

/// <summary>A paper whose tables Dunlin reproduces, by an ordinary study file that ships inside it.</summary>
internal sealed partial record Paper(string Name, IReadOnlyList<PaperTable> Tables)
{
    private const string LingBenchmarks = @"f\d+",
        Wavelet = "use: hpsowm, bound-rule: clamp";
    private const string LingApplications =
        $"[{{{Wavelet}, mutation-of: coordinate}}, {{use: spso, bound-rule: clamp}}]";

    public static IReadOnlyList<Paper> All { get; } =
    [
        new(
            "ling2008",
            [
                new("II", "functions with one minimum", TableKind.Means, "f[1-7]"),
                new("III", "functions with a few minima", TableKind.Means, "f(8|9|1[0-3])"),
                new("IV", "functions with many minima", TableKind.Means, "f1[4-8]"),
                new("V", "t-values of hpsowm against the others", TableKind.TValues, LingBenchmarks),
                new("VII", "shifted functions", TableKind.Means, ".*-shift"),
                new(
                    "VIII",
                    "the wavelet's shape",
                    TableKind.Sweep,
                    LingBenchmarks,
                    $"{{{Wavelet}, sweep: {{shape: [0.2, 0.5, 1, 2, 5]}}}}"
                ),
                new(
                    "IX",
                    "the wavelet's dilation",
                    TableKind.Sweep,
                    LingBenchmarks,
                    $"{{{Wavelet}, shape: 5, sweep: {{dilation: [100, 1000, 10000, 100000]}}}}"
                ),
                new("X", "secure power flow", TableKind.Application, "power-flow", LingApplications)
                {
                    Difference =
                        "the paper gives no machine model, angle limit or costs, so those are Dunlin's, and its search starts from the base case",
                },
                new("XI", "dispatch of 40 units", TableKind.Application, "dispatch", LingApplications)
                {
                    Difference =
                        "the paper's repair lets unit 1 leave its limits, while Dunlin's keeps every unit within them",
                },
                new("XIV", "the neural controller", TableKind.Means, "nn-controller"),
            ]
        ),
        new(
            "ratnaweera2004",
            [
                new("IX", "mean results", TableKind.Means, @"f\d-\d+"),
                new("X", "trials that reach the goal", TableKind.Successes, @"f\d-\d+"),
                new(
                    "XII",
                    "an engine's power in kW",
                    TableKind.Application,
                    "engine",
                    "[pso-tviw, pso-randiw, pso-tvac, mpso-tvac, hpso-tvac]"
                )
                {
                    Difference = "the paper's simulator is unpublished, and Dunlin's is only calibrated to its figures",
                    Trials = 5,
                },
            ]
        ),
        new("yeung2009", [new("II", "mean results", TableKind.Means, @"f\d")]),
    ];

    /// <summary>The paper that a study reproduces, if it is one of these.</summary>
    public static Paper? Of(Study study) =>
        All.FirstOrDefault(paper => paper.Name == study.Name && $"{paper.Name}.yaml" == study.Source.FileName);

    /// <summary>The tables that run: the one that is named, or else the main ones.</summary>
    public IReadOnlyList<PaperTable> Choose(string? table) =>
        table is null
            ? [.. Tables.Where(each => each.IsMain)]
            :
            [
                Tables.FirstOrDefault(each => each.Name.Equals(table, StringComparison.OrdinalIgnoreCase))
                    ?? throw new InputException(
                        "--table",
                        0,
                        $"{Name} has no table {UserText.Quote(table)} here; use one of {string.Join(", ", Tables.Select(each => each.Name))}"
                    ),
            ];

    /// <summary>The shipped study, cut down to some tables. It has a line for each problem, and its algorithms come last.</summary>
    public Study Study(IReadOnlyList<PaperTable> tables, long? trials)
    {
        var text = ProblemLine()
            .Replace(Resources.Text($"{Name}.yaml"), line =>
                tables.Any(table => table.Has(line.Groups[1].Value)) ? line.Value : ""
            );
        if (tables is [{ Algorithms: { } algorithms }])
            text = $"{text[..text.IndexOf("algorithms:", StringComparison.Ordinal)]}algorithm: {algorithms}\n";
        if ((trials ??= tables[0].Trials) is not null)
            text = text.Replace("trials: 50", Invariant($"trials: {trials}"), StringComparison.Ordinal);
        return StudyReader.Read(new($"{Name}.yaml", text, new Dictionary<string, byte[]>()));
    }

    [GeneratedRegex(@"^  - \{name: ([^,]+),.*\n", RegexOptions.Multiline)]
    private static partial Regex ProblemLine();
}
