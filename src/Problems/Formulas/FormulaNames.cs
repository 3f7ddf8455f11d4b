using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>The names that a formula may use, each for the input at its index.</summary>
internal sealed class FormulaNames
{
    private readonly OrderedDictionary<string, int> _inputs = [];
    private readonly HashSet<string> _texts;

    /// <summary>The variables come first among the inputs, then further names, such as the columns of a table.</summary>
    public FormulaNames(IReadOnlyList<Variable> variables, params IEnumerable<string> others)
    {
        foreach (var (index, name) in variables.Select(variable => variable.Name).Concat(others).Index())
            _inputs.TryAdd(name, index);
        _texts = [.. variables.Where(variable => variable.Labels.Count > 0).Select(variable => variable.Name)];
    }

    public IEnumerable<string> All => _inputs.Keys.Union(["pi", "e"]);

    public bool IsText(string name) => _texts.Contains(name);

    /// <summary>The term that a name stands for, or null. An input hides a constant of the same name.</summary>
    public int? Find(string name, FormulaGraph graph) =>
        _inputs.TryGetValue(name, out var input)
            ? graph.Input(input)
            : name switch
            {
                "pi" or "π" => graph.Constant(Math.PI),
                "e" => graph.Constant(Math.E),
                _ => null,
            };
}
