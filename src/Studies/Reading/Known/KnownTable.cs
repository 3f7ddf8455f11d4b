using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>A known point, and where it was read.</summary>
internal sealed record KnownRow(double[] Point, Outcome Outcome, string File, int Line, bool IsEarlier)
{
    public bool HasFailed => Outcome.Failure is not null;

    /// <summary>As it was written; empty if the row has none.</summary>
    public string Seed { get; init; } = "";
}

/// <summary>Turns the rows of one table into points and outcomes.</summary>
internal sealed class KnownTable
{
    private readonly ProblemEntry _entry;
    private readonly StudyValue _source;
    private readonly bool _isEarlier;
    private readonly Table _table;
    private readonly KnownColumns _columns;

    /// <param name="file">The table.</param>
    /// <param name="entry">The problem whose points it holds.</param>
    /// <param name="source">The item of <c>known</c> that names it.</param>
    /// <param name="isEarlier">
    /// Whether it comes from an earlier run, whose variables may have allowed other values. A point that the variables
    /// cannot take is then left out. In any other table it is a mistake.
    /// </param>
    public KnownTable(StudyFile file, ProblemEntry entry, StudyValue source, bool isEarlier)
    {
        _entry = entry;
        _source = source;
        _isEarlier = isEarlier;
        _table = KnownTableLimit.Read(file, entry.Problem, source);
        _columns = new(_table, entry.Problem);
    }

    private Problem Problem => _entry.Problem;

    public List<KnownRow> Rows()
    {
        List<KnownRow> rows = [];
        foreach (var row in RowsOfProblem())
        {
            if (PointIn(row) is { } point)
                rows.Add(
                    new(point, OutcomeIn(row, point), _table.File, row.Line, _isEarlier)
                    {
                        Seed = TextIn(row, _columns.Seed),
                    }
                );
        }

        return rows.Count > 0
            ? rows
            : throw _source.Mistake(
                $"{UserText.Quote(_table.File)} holds no point that these variables can take; widen their bounds, or remove it from 'known'"
            );
    }

    private static string TextIn(TableRow row, int? column) =>
        column is { } index ? KnownColumns.Unescaped(row[index].Text) : "";

    // Text that was pasted from a page often holds no-break spaces.
    private static string Spaced(string text) => text.Replace('\u00A0', ' ');

    private IEnumerable<TableRow> RowsOfProblem()
    {
        var named = _source.IsMapping ? _source.Optional("problem") : null;
        if (_columns.ProblemName is null)
            return named is null
                ? _table.Rows
                : throw named.Mistake($"{UserText.Quote(_table.File)} has no column 'problem'; remove this key");
        var problems = _table.Rows.ToLookup(row => TextIn(row, _columns.ProblemName));
        var name = (named?.Text() ?? _entry.Name).Trim();
        if (problems.Count > 1 && problems[""].FirstOrDefault() is { } unnamed)
            throw _table.Mistake(unnamed, "'problem' is empty here, but not in other rows; fill it in");
        if (problems.Contains(name))
            return problems[name];
        if (problems.Count == 1 && named is null)
            return _table.Rows;
        var cure = named is null ? "name one, as in {from: PATH, problem: NAME}: " : "";
        throw (named ?? _source).Mistake(
            $"{UserText.Quote(_table.File)} has no problem {UserText.Quote(name)}; {cure}"
                + Spelling.Suggest(name, problems.Select(rows => rows.Key))
        );
    }

    /// <summary>Null if the row is left out.</summary>
    private double[]? PointIn(TableRow row)
    {
        var point = new double[Problem.Variables.Count];
        foreach (var (index, variable) in Problem.Variables.Index())
        {
            var value = _columns.Variables[index] is { } column ? ValueIn(row, column, variable) : variable.Min;
            if (value is null)
                return null;

            // Adding 0 turns -0 into 0.
            point[index] = value.Value + 0.0;
        }

        return point;
    }

    private double? ValueIn(TableRow row, int column, Variable variable)
    {
        // The export leaves the cell empty where only another problem has the variable.
        if (variable.Min == variable.Max && row[column].Text.Length == 0)
            return variable.Min;
        if (variable.Labels.Count > 0)
            return LabelIn(row, column, variable);
        var number = _table.Number(row, column);
        var rule = variable.RuleBrokenBy(number);

        // A typed number may miss its step by a rounding error. A run's number is exact, and was then another point.
        if (_isEarlier)
            return rule is null && variable.Nearest(number) == number ? number : null;
        return rule is null ? variable.Nearest(number) : throw NotAllowed(row, column, variable, rule);
    }

    private double? LabelIn(TableRow row, int column, Variable variable)
    {
        List<int> Matching(string text, StringComparison comparison) =>
            [
                .. variable
                    .Labels.Index()
                    .Where(label => label.Item.AsSpan().Trim().Equals(text, comparison))
                    .Select(label => label.Index),
            ];

        var text = TextIn(row, column);
        if (Matching(row[column].Text, StringComparison.Ordinal) is [var asWritten])
            return asWritten;
        if (Matching(text, StringComparison.Ordinal) is [var unescaped])
            return unescaped;
        if (_isEarlier && text.Length > 0)
            return null;
        if (Matching(Spaced(text), StringComparison.OrdinalIgnoreCase) is [var inAnyCase])
            return inAnyCase;

        // Such a text looks the same as its choice. Composing it would need tables that differ between machines.
        if (text.Any(letter => letter is >= '\u0300' and <= '\u036F'))
            throw _table.Mistake(
                row,
                $"'{variable.Name}' has no choice {UserText.Quote(text)}, whose accents are saved as separate characters here; copy the choice from the study"
            );
        throw _table.Mistake(
            row,
            $"'{variable.Name}' has no choice {UserText.Quote(text)}; {Spelling.Suggest(text, variable.Labels)}"
        );
    }

    private InputException NotAllowed(TableRow row, int column, Variable variable, string rule) =>
        _table.Mistake(
            row,
            $"'{variable.Name}' must be {rule}, but is {UserText.Quote(row[column].Text)}; "
                + $"correct the row, or write 'known: {{from: {_table.File}}}' to leave such rows out"
        );

    private Outcome OutcomeIn(TableRow row, double[] point)
    {
        if (TextIn(row, _columns.Failure) is { Length: > 0 } failure)
        {
            // A 'no' or a 0 in the column of failures must not throw a good value away.
            return HasResults(row)
                ? throw _table.Mistake(
                    row,
                    $"this row has both a value and the failure {UserText.Quote(failure)}; empty one of the two cells"
                )
                : Outcome.Failed(Spaced(failure));
        }

        List<double> values = [.. _columns.Objectives.Select(column => ResultIn(row, column))];
        List<double> constraints = [.. _columns.Constraints.Select(column => ResultIn(row, column))];
        if (UnnamedIn(row) is [_, ..] unnamed)
            return WithFormulas(new(values, unnamed), row, point);
        if (_columns.ImpliedConstraint is { } implied && row[implied].Text.Length > 0)
            constraints.Add(ResultIn(row, implied));
        return ProgramProblem.WithoutUnnamed(WithFormulas(new(values, constraints), row, point));
    }

    // Replies may differ in length, so the last cells may be empty.
    private List<double> UnnamedIn(TableRow row)
    {
        var count = _columns.UnnamedConstraints.Count;
        while (count > 0 && row[_columns.UnnamedConstraints[count - 1]].Text.Length == 0)
            count--;
        return [.. _columns.UnnamedConstraints.Take(count).Select(column => ResultIn(row, column))];
    }

    private double ResultIn(TableRow row, int column) =>
        (row[column].Text, _columns.Failure) switch
        {
            // The export writes these as a plug-in returned them, with no reason beside them. They count as failures.
            ("NaN", not null) => double.NaN,
            ("Infinity" or "-Infinity", not null) => double.PositiveInfinity,
            _ => _table.Number(row, column) + 0.0,
        };

    // A failed evaluation may have some of its outputs. Only a run's own export has all of them beside a failure.
    private bool HasResults(TableRow row)
    {
        bool IsNumber(int column) => CellNumbers.IsNumber(row[column].Text);
        var outputs = _columns.Outputs.OfType<int>().ToList();
        return _columns.ComputesObjectives
            ? !_columns.IsExport && outputs.Count > 0 && outputs.TrueForAll(IsNumber)
            : _columns.Objectives.Any(IsNumber);
    }

    /// <summary>Adds what the study's formulas give.</summary>
    private Outcome WithFormulas(Outcome stated, TableRow row, double[] point) =>
        Problem switch
        {
            ProgramProblem program => WithFormulas(program, stated, row, point),
            FormulaProblem or FitProblem when Problem.Constraints.Count > 0 => new(
                stated.Values,
                Problem.Evaluate(point).Constraints
            ),
            _ => stated,
        };

    private Outcome WithFormulas(ProgramProblem program, Outcome stated, TableRow row, double[] point)
    {
        var isComputed = _columns.ComputesObjectives || program.Formulas.OfOutputs.Count > 0;
        double OutputIn(string name, int? column) =>
            column is { } index
            && (row[index].Text.Length > 0 || (isComputed && program.Formulas.UsedNames.Contains(name)))
                ? ResultIn(row, index)
                : double.NaN;
        List<double> outputs = [.. program.Outputs.Names.Zip(_columns.Outputs, OutputIn)];
        var computed = program.Formulas.Evaluate(point, outputs);
        return program.Complete(
            _columns.ComputesObjectives ? computed!.Values : stated.Values,
            stated.Constraints,
            computed?.Constraints ?? [],
            point,
            [.. program.Outputs.Names.Zip(outputs)]
        );
    }
}
