using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Opens a fit's table, and finds the column for each name in its equation.</summary>
internal sealed class FitColumns
{
    private readonly OrderedDictionary<string, int> _columns = [];

    public FitColumns(
        StudyValue equation,
        StudyFile file,
        IReadOnlyList<Variable> variables,
        IReadOnlyList<Constant> constants
    )
    {
        var written = FormulaNames.In(equation);
        var parameters = variables.Select(variable => variable.Name).ToHashSet();
        var stated = parameters.Concat(constants.Select(constant => constant.Name)).ToHashSet();
        Table = Table.Read(file, [.. written.Where(name => !stated.Contains(name) && !IsConstant(name))]);
        foreach (var name in written)
        {
            if (
                stated.Contains(name)
                && Table.Columns.Any(column => column == name || TableHeader.WithoutUnit(column) == name)
            )
            {
                var (kind, key) = parameters.Contains(name) ? ("parameter", "variables") : ("constant", "constants");
                throw equation.Mistake(
                    $"{UserText.Quote(name)} is both a {kind} and a column of {UserText.Quote(file.Name)}; rename the {kind}, or remove it from '{key}'"
                );
            }

            if (!stated.Contains(name) && Find(name) is { } found)
                _columns[name] = found;
        }

        // The other columns are there to be suggested.
        foreach (var (index, name) in Table.Columns.Index().Where(column => column.Item.Length > 0))
            _columns.TryAdd(name, index);
    }

    public Table Table { get; }

    public IEnumerable<string> Names => _columns.Keys;

    /// <summary>The table's column for a place among the <see cref="Names"/>.</summary>
    public int IndexOf(int name) => _columns.GetAt(name).Value;

    private static bool IsConstant(string name) => name is "e" or "pi" or "π";

    // The closest spelling wins, so that t and T can be 't (s)' and 'T (K)'. A column E does not hide the constant e.
    private int? Find(string name) =>
        Only(column => column == name)
        ?? Only(column => TableHeader.WithoutUnit(column) == name)
        ?? (
            IsConstant(name) && !Table.Columns.Contains(name)
                ? null
                : Only(column => column.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? Table.OptionalColumn(name)
        );

    private int? Only(Func<string, bool> fits) =>
        Table.Columns.Index().Where(column => column.Item.Length > 0 && fits(column.Item)).ToList() is [var only]
            ? only.Index
            : null;
}
