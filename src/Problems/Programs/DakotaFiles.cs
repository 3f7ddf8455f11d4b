using System.Globalization;
using System.Text;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>Dakota's standard parameters and results files.</summary>
internal static class DakotaFiles
{
    public const string Parameters = "params.in";
    public const string Results = "results.out";

    private enum Group
    {
        Continuous,
        Whole,
        Text,
        Discrete,
    }

    public static string Write(
        IReadOnlyList<Variable> variables,
        double[] point,
        IReadOnlyList<string> functions,
        long number
    )
    {
        var text = new StringBuilder();
        void Line(object value, string tag) =>
            text.Append(CultureInfo.InvariantCulture, $"{"", 21}{value, 22} {string.Join('_', tag.Split())}\n");

        var grouped = variables
            .Zip(point, (variable, value) => (Variable: variable, Value: value, Group: GroupOf(variable)))
            .OrderBy(entry => entry.Group)
            .ToList();
        Line(grouped.Count, "variables");
        foreach (var (variable, value, group) in grouped)
            Line(group is Group.Whole or Group.Text ? PointText.Of(variable, value) : Real(value), variable.Name);
        Line(functions.Count, "functions");
        foreach (var (index, name) in functions.Index())
            Line(1, Invariant($"ASV_{index + 1}:{name}"));
        var continuous = grouped.Count(entry => entry.Group == Group.Continuous);
        Line(continuous, "derivative_variables");
        for (var index = 1; index <= continuous; index++)
            Line(index, Invariant($"DVV_{index}:{grouped[index - 1].Variable.Name}"));
        Line(0, "analysis_components");
        Line(number, "eval_id");
        Line(0, "metadata");
        return text.ToString();
    }

    /// <summary>Reads the values, each of which may have a label. Gradients, which follow in brackets, are ignored.</summary>
    public static Outcome Read(string text, int objectives)
    {
        if (text.TrimStart().StartsWith("fail", StringComparison.OrdinalIgnoreCase))
            return Outcome.Failed("the results file says 'fail'");
        var numbers = new List<double>();
        var mayBeLabel = false;
        foreach (var word in text.Split('[')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            var number = Reply.Number(word);
            if (number is null && !mayBeLabel)
                return Outcome.Failed("the results file holds text where a number belongs");
            if (number is { } value)
                numbers.Add(value);
            mayBeLabel = number is not null;
        }

        return numbers.Count == 0 ? Outcome.Failed("the results file is empty") : Reply.Split(numbers, objectives);
    }

    /// <summary>The variables in the order of the parameters file, each with the group that decides how it is written.</summary>
    public static IEnumerable<string> Order(IReadOnlyList<Variable> variables) =>
        variables.OrderBy(GroupOf).Select(variable => Invariant($"{(int)GroupOf(variable)} {variable.Name}"));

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

    // Dakota writes 16 digits, and some numbers need 17 to read back exactly.
    private static string Real(double value)
    {
        var text = value.ToString("e15", CultureInfo.InvariantCulture);
        text =
            double.Parse(text, CultureInfo.InvariantCulture) == value
                ? text
                : value.ToString("e16", CultureInfo.InvariantCulture);
        return text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text;
    }
}
