using System.Text.RegularExpressions;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Where a problem's variables and outputs stand in a table of known points. Other columns are ignored.</summary>
internal sealed partial class KnownColumns
{
    // The export writes these before the outputs, and its other own columns after them. An output may share a name with one.
    private static readonly string[] LeadingExportColumns = ["problem", "algorithm", "trial", "island", "evaluation"];
    private static readonly string[] TrailingExportColumns =
    [
        "feasible",
        "seconds",
        "node",
        "failure",
        "errors",
        Noise.SeedName,
    ];

    private readonly Table _table;
    private readonly ILookup<string, int> _byName;
    private readonly Dictionary<int, string> _owners = [];

    /// <exception cref="InputException">A column is missing, or two things would be read from one column.</exception>
    public KnownColumns(Table table, Problem problem)
    {
        _table = table;
        _byName = table.Columns.Index().ToLookup(column => Unescaped(column.Item), column => column.Index);
        Objectives = [.. problem.Objectives.Select(objective => Required(objective.Name, "objective"))];
        Constraints = [.. StatedConstraints(problem).Select(name => Required(name, "constraint"))];
        var variableNames = problem.Variables.Select(variable => variable.Name).ToHashSet();
        Variables = [.. problem.Variables.Select(variable => ColumnOf(variable, variableNames))];
        ImpliedConstraint = problem.Constraints is [.., { IsImplied: true } implied] ? Unclaimed(implied.Name) : null;
        UnnamedConstraints = problem.Constraints is [.., { IsImplied: true }] ? UnnamedColumns() : [];
        Seed = Unclaimed(Noise.SeedName);
        ProblemName = Unclaimed("problem");
        Failure = Unclaimed("failure");
    }

    /// <summary>A column for each variable. One that has a single value needs none.</summary>
    public IReadOnlyList<int?> Variables { get; }

    public IReadOnlyList<int> Objectives { get; }

    /// <summary>A column for each constraint that is no formula of the variables.</summary>
    public IReadOnlyList<int> Constraints { get; }

    /// <summary>The column that stands for the constraints of a program's reply, where the study names none.</summary>
    public int? ImpliedConstraint { get; }

    /// <summary>The columns of those constraints one by one, if the table has them.</summary>
    public IReadOnlyList<int> UnnamedConstraints { get; }

    public int? Seed { get; }

    public int? ProblemName { get; }

    public int? Failure { get; }

    /// <summary>Names by which the header can be told from a title above it.</summary>
    public static IReadOnlyList<string> LikelyNames(Problem problem) =>
        [
            .. problem.Variables.Take(20).Select(variable => variable.Name),
            .. problem.Objectives.Select(objective => objective.Name),
            "problem",
            "failure",
        ];

    /// <summary>Names of the columns that hold text of the user's choosing.</summary>
    public static IReadOnlyList<string> TextNames(Problem problem) =>
        [
            .. problem
                .Variables.Where(variable => variable.Labels.Count > 0)
                .SelectMany(variable => new[] { variable.Name, $"x.{variable.Name}" }),
            "problem",
        ];

    /// <summary>A text without the apostrophes that keep a spreadsheet from taking it for a formula.</summary>
    public static string Unescaped(string text) => FormulaGuard().Replace(text, "");

    private static IEnumerable<string> StatedConstraints(Problem problem) =>
        problem switch
        {
            ProgramProblem program => program.Functions.Skip(problem.Objectives.Count),
            FormulaProblem or FitProblem => [],
            _ => problem.Constraints.Select(constraint => constraint.Name),
        };

    [GeneratedRegex("""(?<=^|[;\t\r\n])'(?=[\s"]*[=+\-@])""")]
    private static partial Regex FormulaGuard();

    private int? ColumnOf(Variable variable, HashSet<string> variableNames)
    {
        var prefixed = $"x.{variable.Name}";
        if (_byName.Contains(prefixed) && !variableNames.Contains(prefixed))
            return Required(prefixed, "variable");
        if (variable.Min == variable.Max && (Find(variable.Name) is not { } found || IsAnothers(found)))
            return null;
        return Required(variable.Name, "variable");

        bool IsAnothers(int column) =>
            _owners.ContainsKey(column)
            || (_table.Columns[column] != variable.Name && variableNames.Contains(_table.Columns[column]));
    }

    private int? Find(string name) =>
        _byName[name.Trim()].ToList() switch
        {
            [var only] => only,
            [_, var second] when LeadingExportColumns.Contains(name) => second,
            [var first, _] when TrailingExportColumns.Contains(name) => first,
            _ => _table.OptionalColumn(name),
        };

    private int Required(string name, string kind)
    {
        var owner = $"the {kind} {UserText.Quote(name)}";
        var column = Find(name) ?? throw Missing(owner);
        if (_owners.TryAdd(column, owner))
            return column;
        var ownName = kind == "variable" && _table.Columns[column] == name ? $"x.{name}" : name;
        throw _table.HeaderMistake(
            $"the column {UserText.Quote(_table.Columns[column])} could be {_owners[column]} or {owner}; "
                + $"give each a column of its own, such as {UserText.Quote(ownName)}"
        );
    }

    private InputException Missing(string owner) =>
        _table.HeaderMistake(
            $"the table has no column for {owner}; add it, or give that name to the column that holds it "
                + $"(the header has {string.Join(", ", _table.Columns.Take(20).Select(UserText.Quote))})"
        );

    private List<int> UnnamedColumns()
    {
        List<int> columns = [];
        while (Unclaimed(EvaluationTable.UnnamedColumn(columns.Count)) is { } column)
            columns.Add(column);
        return columns;
    }

    private int? Unclaimed(string name) =>
        Enumerable
            .Range(0, _table.Columns.Count)
            .Where(column => !_owners.ContainsKey(column))
            .Where(column => TableHeader.Loose(_table.Columns[column]) == TableHeader.Loose(name))
            .Cast<int?>()
            .FirstOrDefault();
}
