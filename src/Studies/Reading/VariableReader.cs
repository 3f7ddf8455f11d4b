using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>Reads a problem's <c>variables</c>.</summary>
internal static class VariableReader
{
    private const int MostVariables = 100_000;
    private const int MostChoices = 1_000_000;
    private const int LongestName = 200;

    private static readonly string[] Types = ["continuous", "integer", "binary"],
        Scales = ["linear", "log"];

    private static readonly MappingShape Keys = new(
        new("min", Shape.Number, "The least value"),
        new("max", Shape.Number, "The greatest value"),
        new("type", Shape.Choice(Types), "Any number, a whole one, or 0 or 1", "continuous"),
        new("scale", Shape.Choice(Scales), "With log, each decade gets the same effort", "linear"),
        new("step", Shape.Number, "It takes min plus a whole number of steps"),
        new("choices", new ListShape(Shape.Text), "It takes one of these numbers or texts, which have no order"),
        new("count", Shape.WholeNumber, "With 3, x stands for x1, x2 and x3")
    );

    public static StudyKey Key { get; } =
        StudyKey.Required(
            "variables",
            new NamesShape(Shape.Either(Shape.Pair, Keys)),
            "The inputs by name, such as {x: [0, 1]}"
        );

    public static IReadOnlyList<Variable> Read(StudyValue problem)
    {
        var given = problem.Required("variables", "such as {x: [0, 1]}");
        if (!given.IsMapping || given.Children.Count == 0)
            throw given.MustBe("a mapping with at least one variable, such as {x: [0, 1]}");
        var (variables, lines, choices) = (new List<Variable>(), new Dictionary<string, int>(), 0);
        foreach (var entry in given.Children)
        {
            if (entry.Key.Length > LongestName)
                throw entry.Mistake($"the name {entry.Label} passes the limit of {LongestName} characters; shorten it");
            var count = entry.IsMapping ? entry.Optional("count")?.WholeNumber(1, MostVariables) : null;
            if (variables.Count + (count ?? 1) > MostVariables)
                throw entry.Mistake(
                    Invariant(
                        $"with {entry.Label} the problem passes the limit of {MostVariables:N0} variables; use fewer"
                    )
                );
            var create = Factory(entry);
            foreach (
                var name in count is null
                    ? [entry.Key]
                    : Enumerable.Range(1, (int)count).Select(number => $"{entry.Key}{number}")
            )
            {
                if (!lines.TryAdd(name, entry.Line))
                    throw entry.Mistake(
                        $"two variables are named {UserText.Quote(name)} (the first on line {lines[name]}); rename one"
                    );
                variables.Add(entry.Checked(() => create(name)));
                if ((choices += variables[^1].Choices.Count) > MostChoices)
                    throw entry.Mistake(
                        Invariant(
                            $"with {entry.Label} the problem passes the limit of {MostChoices:N0} choices in all; use fewer"
                        )
                    );
            }
        }

        return variables;
    }

    private static Func<string, Variable> Factory(StudyValue entry)
    {
        if (!entry.IsMapping)
        {
            var range = entry.Range();
            return name => Variable.Continuous(name, range.Min, range.Max);
        }

        entry.Allow(Keys);
        if (entry.Optional("choices") is { } choices)
        {
            RefuseOthers(entry, "a choice", "choices");
            var items = choices.Items();
            return items.All(item => item.IsNumber && !item.IsQuoted)
                ? name => Variable.Choice(name, [.. items.Select(item => item.Number())])
                : name => Variable.Choice(name, [.. items.Select(item => item.Text())]);
        }

        var type = entry.Optional("type")?.Choice(Types);
        if (type == "binary")
        {
            RefuseOthers(entry, "binary", "type");
            return Variable.Binary;
        }

        var (min, max) = (entry.Required("min").Number(), entry.Required("max").Number());
        var step = entry.Optional("step");
        var isLogarithmic = entry.Optional("scale")?.Choice(Scales) == "log";
        return name =>
        {
            var variable = type == "integer" ? Variable.Integer(name, min, max) : Variable.Continuous(name, min, max);
            if (step is not null)
                variable = Variable.Stepped(
                    name,
                    variable.Min,
                    variable.Max,
                    type == "integer" ? step.WholeNumber(1) : step.Number()
                );
            return isLogarithmic ? variable.OnLogScale() : variable;
        };
    }

    private static void RefuseOthers(StudyValue entry, string kind, string key)
    {
        if (entry.Children.FirstOrDefault(other => other.Key != key && other.Key != "count") is { } extra)
            throw extra.Mistake($"{entry.Label} is {kind}, so it takes no {extra.Label}; remove that");
    }
}
