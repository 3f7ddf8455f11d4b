using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>A named number of a problem.</summary>
/// <param name="Name">What formulas and templates call it.</param>
/// <param name="Value">The number.</param>
/// <param name="IsWhole">Whether it was written with neither a point nor an exponent.</param>
internal sealed record Constant(string Name, double Value, bool IsWhole);

/// <summary>The key <c>constants</c>.</summary>
internal static class Constants
{
    public static StudyKey Key { get; } =
        new("constants", new NamesShape(Shape.Number), "Named numbers for formulas and templates, such as {g: 9.81}");

    public static IReadOnlyList<Constant> Read(StudyValue problem, IReadOnlyList<Variable> variables)
    {
        if (problem.Optional("constants") is not { } given)
            return [];
        var taken = variables.Select(variable => variable.Name).ToHashSet();
        List<Constant> constants = [];
        foreach (var entry in given.Entries())
        {
            if (string.IsNullOrWhiteSpace(entry.Key))
                throw entry.Mistake("a constant needs a name; give it one");
            if (taken.Contains(entry.Key))
                throw entry.Mistake($"{entry.Label} is both a variable and a constant; rename one");
            var isWhole = entry.TryWholeNumber(out _) && !entry.Written.AsSpan().ContainsAny(".eE");
            constants.Add(new(entry.Key, entry.Number(), isWhole));
        }

        return constants;
    }
}
