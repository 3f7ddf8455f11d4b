using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Warns of variables that cannot change any outcome, as the search would spend its budget on them too.</summary>
internal static class UnusedVariables
{
    public static List<string> Among(IReadOnlyList<Variable> variables, IEnumerable<string> used) =>
        [.. variables.Where(variable => variable.Min < variable.Max).Select(variable => variable.Name).Except(used)];

    public static void Warn(
        StudyValue problem,
        IReadOnlyList<Variable> variables,
        IEnumerable<string> used,
        string cure
    )
    {
        if (Among(variables, used) is not [var first, ..] unused)
            return;
        var declared = problem.Optional("variables") ?? problem;
        var noun = unused.Count == 1 ? "variable" : "variables";
        (declared.Optional(first) ?? declared).Warn($"nothing uses the {noun} {UserText.QuoteSome(unused)}; {cure}");
    }
}
