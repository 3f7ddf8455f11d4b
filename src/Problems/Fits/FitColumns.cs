using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Opens a fit's table, and finds the column for each name in its equation.</summary>
internal sealed class FitColumns
{
    private readonly OrderedDictionary<string, int> _columns = [];

    public FitColumns(StudyValue equation, StudyFile file, IReadOnlyList<Variable> variables)
    {
        var (written, parameters) = (
            equation.Checked(() => NamesIn(equation.Text())),
            variables.Select(variable => variable.Name).ToHashSet()
        );
        Table = Table.Read(file, [.. written.Where(name => !parameters.Contains(name) && !IsConstant(name))]);
        foreach (var name in written)
        {
            if (
                parameters.Contains(name)
                && Table.Columns.Any(column => column == name || TableHeader.WithoutUnit(column) == name)
            )
                throw equation.Mistake(
                    $"{UserText.Quote(name)} is both a parameter and a column of {UserText.Quote(file.Name)}; rename the parameter, or remove it from 'variables'"
                );
            if (!parameters.Contains(name) && Find(name) is { } found)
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

    private static List<string> NamesIn(string text)
    {
        var (words, names) = (new FormulaScanner(text), new List<string>());
        while (words.Take() is { Kind: not TokenKind.End } word)
        {
            if (word.Kind == TokenKind.Name && !(words.Next.Symbol == "(" && Operation.Named.ContainsKey(word.Text)))
                names.Add(word.Text);
        }

        return [.. names.Distinct()];
    }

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
