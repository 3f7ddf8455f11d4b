using System.Globalization;
using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>Writes Dakota's parameters file, in any of its three formats.</summary>
/// <param name="variables">They are design variables.</param>
/// <param name="constants">They are state variables.</param>
/// <param name="functions">The labels of what the driver must compute.</param>
/// <param name="driver">The driver's name, as the study writes it.</param>
/// <param name="options">The format, and the analysis components.</param>
internal sealed class DakotaParameters(
    IReadOnlyList<Variable> variables,
    IReadOnlyList<Constant> constants,
    IReadOnlyList<string> functions,
    string driver,
    DakotaOptions options
)
{
    // A function's code is a mask of what is asked for. Dunlin needs no gradient and no Hessian.
    private const int ValueOnly = 1;

    // Stored outcomes are named by these numbers.
    private enum Group
    {
        Continuous,
        Whole,
        Text,
        Discrete,
    }

    private List<(int Index, Variable Item)> Designs { get; } =
    [.. variables.Index().OrderBy(each => GroupOf(each.Item)).ThenBy(each => IsIntegerSet(each.Item))];

    private List<Constant> States { get; } = [.. constants.OrderBy(constant => constant.IsWhole)];

    /// <summary>In the order of the file, each with the group that decides how it is written.</summary>
    public IEnumerable<string> DesignVariables =>
        Designs.Select(design => Invariant($"{(int)GroupOf(design.Item)} {design.Item.Name}"));

    /// <summary>In the order of the file, each with its value.</summary>
    public IEnumerable<string> StateVariables => States.Select(state => $"{state.Name} = {EntryOf(state).Value}");

    private int ContinuousCount => variables.Count(variable => GroupOf(variable) == Group.Continuous);

    public string Write(double[] point, long id)
    {
        List<Entry> entries =
        [
            .. Designs.Select(design => EntryOf(design.Item, point[design.Index])),
            .. States.Select(EntryOf),
        ];
        return options.Format switch
        {
            "json" => Json(entries, id),
            "aprepro" => string.Concat(Lines(entries, id).Select(ApreproLine)),
            _ => string.Concat(Lines(entries, id).Select(line => $"{"", 21}{line.Value, 22} {line.Tag}\n")),
        };
    }

    /// <summary>A name as Dakota's files have it, where a space would end it.</summary>
    public static string LabelOf(string name) => string.Join('_', name.Split());

    private static Group GroupOf(Variable variable) =>
        variable switch
        {
            { Labels.Count: > 0 } => Group.Text,
            { Choices.Count: > 0 } => variable.Choices.All(double.IsInteger) ? Group.Whole : Group.Discrete,
            { Step: > 0 } => double.IsInteger(variable.Min) && double.IsInteger(variable.Step)
                ? Group.Whole
                : Group.Discrete,
            _ => Group.Continuous,
        };

    // Dakota writes integer ranges before integer sets, and its ranges have no gaps.
    private static bool IsIntegerSet(Variable variable) =>
        GroupOf(variable) == Group.Whole && (variable.Choices.Count > 0 || variable.Step > 1);

    private static Entry EntryOf(Variable variable, double value) =>
        new(
            LabelOf(variable.Name),
            GroupOf(variable) is Group.Whole or Group.Text ? PointText.Of(variable, value) : Real(value),
            IsText: GroupOf(variable) == Group.Text
        );

    private static Entry EntryOf(Constant state) =>
        new(LabelOf(state.Name), state.IsWhole ? PointText.Of(state.Value) : Real(state.Value));

    // Dakota writes 16 digits, and some numbers need 17 to read back exactly.
    private static string Real(double value)
    {
        var text = value.ToString("e15", CultureInfo.InvariantCulture);
        if (double.Parse(text, CultureInfo.InvariantCulture) != value)
            text = value.ToString("e16", CultureInfo.InvariantCulture);
        return text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text;
    }

    private static string ApreproLine(Entry line)
    {
        var value = line.IsText ? $"{"", 21}\"{line.Value}\"" : $"{line.Value, 22}";
        return $"{"", 20}{{ {line.Tag, -15} = {value} }}\n";
    }

    private IEnumerable<Entry> Lines(List<Entry> entries, long id)
    {
        static Entry Whole(string tag, long value) => new(tag, Invariant($"{value}"));
        Entry Header(string standard, string aprepro, long value) =>
            Whole(options.Format == "aprepro" ? aprepro : standard, value);

        yield return Header("variables", "DAKOTA_VARS", entries.Count);
        foreach (var entry in entries)
            yield return entry;
        yield return Header("functions", "DAKOTA_FNS", functions.Count);
        foreach (var (index, name) in functions.Index())
            yield return Whole(Invariant($"ASV_{index + 1}:{LabelOf(name)}"), ValueOnly);
        yield return Header("derivative_variables", "DAKOTA_DER_VARS", ContinuousCount);
        foreach (var (index, entry) in entries.Take(ContinuousCount).Index())
            yield return Whole(Invariant($"DVV_{index + 1}:{entry.Tag}"), index + 1);
        yield return Header("analysis_components", "DAKOTA_AN_COMPS", options.Components.Count);
        foreach (var (index, component) in options.Components.Index())
            yield return new(Invariant($"AC_{index + 1}:{LabelOf(driver)}"), component.Text(), IsText: true);
        yield return Header("eval_id", "DAKOTA_EVAL_ID", id);
        yield return Header("metadata", "DAKOTA_METADATA", 0);
    }

    private string Json(List<Entry> entries, long id)
    {
        static JsonArray ListOf<T>(IEnumerable<T> items, Func<T, JsonNode> node) => [.. items.Select(node)];
        var document = new JsonObject
        {
            ["variables"] = ListOf(entries, entry => new JsonObject
            {
                ["label"] = entry.Tag,
                ["value"] = entry.IsText ? JsonValue.Create(entry.Value) : JsonNode.Parse(entry.Value),
            }),
            ["responses"] = ListOf(functions, name => new JsonObject
            {
                ["label"] = LabelOf(name),
                ["active_set"] = ValueOnly,
            }),
            ["derivative_variables"] = ListOf(Enumerable.Range(1, ContinuousCount), place => place),
            ["analysis_components"] = ListOf(options.Components, component => new JsonObject
            {
                ["driver"] = driver,
                ["component"] = component.Text(),
            }),
            ["eval_id"] = Invariant($"{id}"),
            ["metadata"] = new JsonArray(),
        };
        return document.ToJsonString(new() { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    private sealed record Entry(string Tag, string Value, bool IsText = false);
}
