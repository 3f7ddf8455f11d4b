using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>The names that a formula may use: the inputs, each at its index, and the constants.</summary>
internal sealed class FormulaNames
{
    private readonly OrderedDictionary<string, int> _inputs = [];
    private readonly Dictionary<string, double> _constants;
    private readonly HashSet<string> _texts;
    private readonly HashSet<string> _used = [];

    /// <summary>The variables come first among the inputs, then further names, such as the columns of a table.</summary>
    public FormulaNames(
        IReadOnlyList<Variable> variables,
        IEnumerable<string>? others = null,
        IEnumerable<Constant>? constants = null
    )
    {
        foreach (var (index, name) in variables.Select(variable => variable.Name).Concat(others ?? []).Index())
            _inputs.TryAdd(name, index);
        _constants = (constants ?? []).ToDictionary(constant => constant.Name, constant => constant.Value);
        _texts = [.. variables.Where(variable => variable.Labels.Count > 0).Select(variable => variable.Name)];
    }

    public IEnumerable<string> All => _inputs.Keys.Union(_constants.Keys).Union(["pi", "e"]);

    /// <summary>The keys of the study under which another name could be added.</summary>
    public string Keys { get; init; } = "'variables'";

    /// <summary>The names that the formulas have used so far.</summary>
    public IReadOnlySet<string> Used => _used;

    /// <summary>The names in a formula, other than those of the functions that it calls.</summary>
    public static List<string> In(StudyValue formula) =>
        formula.Checked(() =>
        {
            var words = new FormulaScanner(formula.Text());
            List<string> names = [];
            while (words.Take() is { Kind: not TokenKind.End } word)
            {
                var isCall = words.Next.Symbol == "(" && Operation.Named.ContainsKey(word.Text);
                if (word.Kind == TokenKind.Name && !isCall)
                    names.Add(word.Text);
            }

            return names.Distinct().ToList();
        });

    public bool IsText(string name) => _texts.Contains(name);

    /// <summary>The term that a name stands for, or null. The study's own names hide <c>pi</c> and <c>e</c>.</summary>
    public int? Find(string name, FormulaGraph graph)
    {
        _used.Add(name);
        if (_inputs.TryGetValue(name, out var input))
            return graph.Input(input);
        if (_constants.TryGetValue(name, out var value))
            return graph.Constant(value);
        return name switch
        {
            "pi" or "π" => graph.Constant(Math.PI),
            "e" => graph.Constant(Math.E),
            _ => null,
        };
    }
}
