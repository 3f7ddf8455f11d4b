using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>Reads points: those that a search starts from, and the one that <c>eval</c> takes.</summary>
internal static class PointReader
{
    public static StudyKey StartKey { get; } =
        new(
            "start",
            Shape.OneOrMore(
                Shape.Either(EarlierResult.Keys, new NamesShape(Shape.Text), new ListShape(Shape.Text), Shape.Text)
            ),
            "Points that are evaluated first, or an earlier run's output folder"
        );

    public static StudyKey StartRangeKey { get; } =
        new("start-range", Shape.Pair, "Confines the first positions of every numeric variable");

    /// <summary>A point, by name or as a list in the variables' order. It may lie outside the bounds.</summary>
    public static double[] Read(StudyValue point, IReadOnlyList<Variable> variables) =>
        [.. Coordinates(point, variables).Zip(variables, ValueOf)];

    public static IEnumerable<double[]> ReadStart(StudyValue start, ProblemEntry entry)
    {
        var variables = entry.Problem.Variables;
        var isSingle =
            !start.IsList
            || (
                start.Children is [{ IsScalar: true } first, ..]
                && (
                    first.IsNumber
                    || variables[0].Labels.Contains(first.Written)
                    || (variables[0].Labels.Count > 0 && !EarlierResult.IsNamedBy(first))
                )
            );
        return (isSingle ? [start] : start.Children).SelectMany(item =>
            IsEarlierResult(item, variables)
                ? EarlierResult.Read(item, entry)
                :
                [
                    [.. Coordinates(item, variables).Zip(variables, AllowedValueOf)],
                ]
        );
    }

    public static (double Min, double Max) ReadStartRange(StudyValue value, IReadOnlyList<Variable> variables)
    {
        var (min, max) = value.Range();
        return
            variables.FirstOrDefault(variable =>
                variable.Choices.Count == 0 && (max < variable.Min || min > variable.Max)
            )
                is { } missed
            ? throw value.Mistake(
                Invariant(
                    $"'start-range' [{min}, {max}] lies outside the bounds of '{missed.Name}' [{missed.Min}, {missed.Max}]; make them overlap"
                )
            )
            : (min, max);
    }

    // A variable may be called 'from' too.
    private static bool IsEarlierResult(StudyValue item, IReadOnlyList<Variable> variables) =>
        item.IsMapping
            ? item.Optional("from") is { } from
                && (
                    variables.All(variable => variable.Name != "from")
                    || (!from.IsNumber && EarlierResult.IsNamedBy(from))
                )
            : item.IsScalar && (!item.IsNumber || EarlierResult.IsNamedBy(item));

    private static IEnumerable<StudyValue> Coordinates(StudyValue point, IReadOnlyList<Variable> variables)
    {
        if (point.IsList && point.Children.Count == variables.Count)
            return point.Children;
        if (!point.IsMapping)
            throw point.MustBe(
                $"a mapping such as {{\"{variables[0].Name}\": 1}}, or a list of {variables.Count} values"
            );
        var given = point
            .Allow(variables.Select(variable => variable.Name).ToHashSet())
            .Children.ToDictionary(entry => entry.Key);
        return variables.Select(variable => given.GetValueOrDefault(variable.Name) ?? point.Required(variable.Name));
    }

    private static double ValueOf(StudyValue value, Variable variable)
    {
        if (variable.Labels.Count == 0)
            return value.Number();
        var labels = variable.Labels.ToList();
        return labels.IndexOf(labels.Contains(value.Written) ? value.Written : value.Choice(labels));
    }

    private static double AllowedValueOf(StudyValue value, Variable variable)
    {
        var number = ValueOf(value, variable);
        return variable.RuleBrokenBy(number) is not { } rule
            ? number
            : throw value.Mistake(
                $"in a start point '{variable.Name}' must be {rule}, but is {UserText.Quote(value.Written)}"
            );
    }
}
