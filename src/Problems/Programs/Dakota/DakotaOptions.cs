using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>The key <c>dakota</c>, whose own keys are those of Dakota's input file.</summary>
internal sealed record DakotaOptions
{
    private static readonly string[] Formats = ["standard", "aprepro", "json"];

    private static readonly MappingShape Keys = new(
        new("format", Shape.Choice(Formats), "The format of the parameters file", "standard"),
        new("parameters-file", Shape.Text, "The name of the parameters file", "params.in"),
        new("results-file", Shape.Text, "The name of the results file", "results.out"),
        new("file-tag", Shape.Flag, "Whether both names end in a dot and the eval_id", "false"),
        new("verbatim", Shape.Flag, "Whether the two names are left out of the driver's arguments", "false"),
        new("analysis-components", Shape.OneOrMore(Shape.Text), "Texts that the parameters file hands to the driver"),
        new(
            "calibration-terms",
            Shape.Either(Shape.WholeNumber, new ListShape(Shape.Text)),
            "How many residuals the driver gives, or their names. The objective is the sum of their squares"
        )
    );

    public static StudyKey Key { get; } = new("dakota", Keys, "How a Dakota driver is called");

    public string Format { get; private init; } = "standard";

    public bool IsVerbatim { get; private init; }

    public IReadOnlyList<StudyValue> Components { get; private init; } = [];

    /// <summary>The names of the residuals.</summary>
    public IReadOnlyList<StudyValue> CalibrationTerms { get; private init; } = [];

    /// <summary>The sum of the residuals' squares, or null if there are none.</summary>
    public StudyValue? SumOfSquares =>
        CalibrationTerms is [var first, ..]
            ? first.Implying(string.Join(" + ", CalibrationTerms.Select(term => $"[{term.Text().Trim()}]^2")))
            : null;

    /// <summary>What differs from the defaults, as part of a simulator's identity.</summary>
    public IEnumerable<object> Departures =>
        (Format, ParametersName, ResultsName, HasFileTag, IsVerbatim, Components.Count)
            is ("standard", "params.in", "results.out", false, false, 0)
            ? []
            : [Format, ParametersName, ResultsName, HasFileTag, IsVerbatim, .. Components.Select(each => each.Text())];

    private string ParametersName { get; init; } = "params.in";

    private string ResultsName { get; init; } = "results.out";

    private bool HasFileTag { get; init; }

    public static DakotaOptions Read(StudyValue problem)
    {
        DakotaOptions usual = new();
        if (problem.Optional("dakota")?.Allow(Keys) is not { } given)
            return usual;
        var options = new DakotaOptions
        {
            Format = given.Optional("format")?.Choice(Formats) ?? usual.Format,
            ParametersName = NameIn(given.Optional("parameters-file")) ?? usual.ParametersName,
            ResultsName = NameIn(given.Optional("results-file")) ?? usual.ResultsName,
            HasFileTag = given.Optional("file-tag")?.Flag() ?? false,
            IsVerbatim = given.Optional("verbatim")?.Flag() ?? false,
            Components = [.. given.Optional("analysis-components")?.OneOrMore().Select(OneLine) ?? []],
            CalibrationTerms = TermsIn(given.Optional("calibration-terms")),
        };
        return options.ParametersName == options.ResultsName
            ? throw given.Mistake("the parameters file and the results file have the same name; rename one")
            : options;
    }

    /// <summary>Both files replace whatever has their names, which must not be the driver or a folder.</summary>
    public void RefuseNamesTakenIn(ProgramInputs inputs, StudyValue problem)
    {
        bool IsTaken(string name) =>
            (inputs.IsShipped && inputs.Program == name)
            || inputs.Files.Folders.ContainsKey(name)
            || inputs.Files.Files.Keys.Any(place => place.StartsWith($"{name}/", StringComparison.Ordinal));
        if (!HasFileTag && Array.Find([ParametersName, ResultsName], IsTaken) is { } taken)
            throw (problem.Optional("dakota") ?? problem).Mistake(
                $"{UserText.Quote(taken)} is the name of the driver or of a folder; give the parameters file and the results file other names"
            );
    }

    public string ParametersFile(long id) => Tagged(ParametersName, id);

    public string ResultsFile(long id) => Tagged(ResultsName, id);

    private static string? NameIn(StudyValue? name) =>
        name is null || (name.Text().Trim('.').Length > 0 && !name.Text().AsSpan().ContainsAny('/', '\\', '\0'))
            ? name?.Text()
            : throw name.MustBe("the name of a file, without a folder");

    private static StudyValue OneLine(StudyValue component) =>
        component.Text().Any(char.IsControl) ? throw component.MustBe("text of one line") : component;

    private static List<StudyValue> TermsIn(StudyValue? terms)
    {
        if (terms is { IsList: true, Children: [] })
            throw terms.Mistake("'calibration-terms' names no residual; name one, or remove it");
        if (terms is null || terms.IsList)
            return [.. terms?.Children ?? []];
        var count = (int)terms.WholeNumber(1, ProgramOutputs.Most);
        return [.. Enumerable.Range(1, count).Select(number => terms.Implying(Invariant($"least_sq_term_{number}")))];
    }

    private string Tagged(string name, long id) => HasFileTag ? Invariant($"{name}.{id}") : name;
}
