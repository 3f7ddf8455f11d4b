using System.Text.RegularExpressions;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Where a problem's variables and results stand in a table of known points. Other columns are ignored.</summary>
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
    private readonly HashSet<string> _variableNames;
    private readonly ILookup<string, int> _byName;
    private readonly Dictionary<int, string> _owners = [];

    /// <exception cref="InputException">A column is missing, or two things would be read from one column.</exception>
    public KnownColumns(Table table, Problem problem)
    {
        _table = table;
        _variableNames = [.. problem.Variables.Select(variable => variable.Name)];
        _byName = table.Columns.Index().ToLookup(column => Unescaped(column.Item), column => column.Index);
        Outputs = [.. problem.OutputNames().Select(FindOutput)];
        ComputesObjectives =
            problem is ProgramProblem program && HasUsedOutputs(program) && program.Formulas.ComputesObjectives;
        Objectives = ComputesObjectives
            ? []
            : [.. problem.Objectives.Select(objective => Required(objective.Name, "objective"))];
        Constraints = [.. StatedConstraints(problem).Select(name => Required(name, "constraint"))];
        Variables = [.. problem.Variables.Select(ColumnOf)];
        ImpliedConstraint = problem.Constraints is [.., { IsImplied: true } implied] ? Unclaimed(implied.Name) : null;
        UnnamedConstraints = problem.Constraints is [.., { IsImplied: true }] ? UnnamedColumns() : [];
        Seed = Unclaimed(Noise.SeedName);
        ProblemName = Unclaimed("problem");
        Failure = Unclaimed("failure");
    }

    /// <summary>A column for each variable. One that has a single value needs none.</summary>
    public IReadOnlyList<int?> Variables { get; }

    /// <summary>Empty if it <see cref="ComputesObjectives"/>.</summary>
    public IReadOnlyList<int> Objectives { get; }

    /// <summary>A column for each output of a program, if the table has one.</summary>
    public IReadOnlyList<int?> Outputs { get; }

    /// <summary>Whether the table has all the outputs that the objectives need. Their present formulas then count.</summary>
    public bool ComputesObjectives { get; }

    /// <summary>A column for each constraint that is no formula.</summary>
    public IReadOnlyList<int> Constraints { get; }

    /// <summary>The column that stands for the constraints of a program's reply, where the study names none.</summary>
    public int? ImpliedConstraint { get; }

    /// <summary>The columns of those constraints one by one, if the table has them.</summary>
    public IReadOnlyList<int> UnnamedConstraints { get; }

    /// <summary>Whether the table begins as the export writes it.</summary>
    public bool IsExport => _table.Columns.Take(LeadingExportColumns.Length).SequenceEqual(LeadingExportColumns);

    public int? Seed { get; }

    public int? ProblemName { get; }

    public int? Failure { get; }

    /// <summary>Names by which the header can be told from a title above it.</summary>
    public static IReadOnlyList<string> LikelyNames(Problem problem) =>
        [
            .. problem.Variables.Take(20).Select(variable => variable.Name),
            .. problem.Objectives.Select(objective => objective.Name),
            .. problem.OutputNames().Take(20),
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
            ProgramProblem program => program.Formulas.Named.Select(constraint => constraint.Name),
            FormulaProblem or FitProblem => [],
            _ => problem.Constraints.Select(constraint => constraint.Name),
        };

    [GeneratedRegex("""(?<=^|[;\t\r\n])'(?=[\s"]*[=+\-@])""")]
    private static partial Regex FormulaGuard();

    private int? ColumnOf(Variable variable)
    {
        var prefixed = $"x.{variable.Name}";
        if (_byName.Contains(prefixed) && !_variableNames.Contains(prefixed))
            return Required(prefixed, "variable");
        if (variable.Min == variable.Max && (Find(variable.Name) is not { } found || IsAnothers(found)))
            return null;
        return Required(variable.Name, "variable");

        bool IsAnothers(int column) =>
            _owners.ContainsKey(column)
            || (_table.Columns[column] != variable.Name && _variableNames.Contains(_table.Columns[column]));
    }

    // A user's table may give the objective itself. A constraint has no such column, and a run's value is of its own formula.
    private bool HasUsedOutputs(ProgramProblem program)
    {
        var lacking = program
            .Outputs.Names.Where((name, index) => Outputs[index] is null)
            .FirstOrDefault(program.Formulas.UsedNames.Contains);
        if (lacking is not null && (program.Formulas.OfOutputs.Count > 0 || IsExport))
            throw IsExport
                ? _table.HeaderMistake(
                    $"the earlier run has no output {UserText.Quote(lacking)}; add it to the 'outputs' of that study, and run that again"
                )
                : Missing($"the output {UserText.Quote(lacking)}");
        return lacking is null;
    }

    private int? FindOutput(string name)
    {
        var column = _byName.Contains(OutputColumns.Prefixed(name)) ? Find(OutputColumns.Prefixed(name)) : Find(name);

        // A name is also found in another letter case, where it may be that of a variable, as T is beside t.
        return column is { } found && _table.Columns[found] != name && _variableNames.Contains(_table.Columns[found])
            ? null
            : column;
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
