using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>The last columns of a table, which hold the outputs of its problems.</summary>
internal sealed class OutputColumns(IEnumerable<Problem> problems)
{
    private readonly List<string> _names =
    [
        .. problems.Distinct().SelectMany(problem => problem.OutputNames()).Distinct(),
    ];
    private readonly Dictionary<Problem, int[]> _places = [];

    /// <summary>What an output's column is called if another column has its name.</summary>
    public static string Prefixed(string name) => $"outputs.{name}";

    /// <summary>A table's header, with these columns after the others.</summary>
    public List<string> After(IReadOnlyList<string> others) =>
        [.. others, .. _names.Select(name => others.Contains(name) ? Prefixed(name) : name)];

    /// <param name="csv">The row.</param>
    /// <param name="problem">Whose outputs they are.</param>
    /// <param name="values">In the problem's order; null or empty where they are not known.</param>
    public void Write(CsvRows csv, Problem problem, IReadOnlyList<double>? values)
    {
        if (!_places.TryGetValue(problem, out var places))
            _places[problem] = places = CsvRows.Places(_names, problem.OutputNames());
        foreach (var place in places)
            csv.Number(place >= 0 && place < values?.Count && !double.IsNaN(values[place]) ? values[place] : null);
    }
}
