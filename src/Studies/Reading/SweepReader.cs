using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies;

/// <summary>Turns an algorithm with a <c>sweep</c> into one variant for each combination of its values.</summary>
internal static class SweepReader
{
    /// <summary>The variants, with the last setting changing fastest. They are made only as they are asked for.</summary>
    public static IEnumerable<AlgorithmEntry> Variants(AlgorithmEntry entry) =>
        Axes(entry)
            .Aggregate<StudyValue, IEnumerable<AlgorithmEntry>>([entry], (variants, axis) =>
            {
                var values = Values(axis);
                return variants.SelectMany(variant =>
                    values.Select(value =>
                        variant with
                        {
                            Name = $"{variant.Name} {axis.Key}={value.Swept.Text}",
                            Settings = [.. variant.Settings, value.Given],
                            Swept = [.. variant.Swept, value.Swept],
                        }
                    )
                );
            });

    /// <summary>How many variants there are; a product of lists can pass any whole number.</summary>
    public static double Count(AlgorithmEntry entry) =>
        Axes(entry).Aggregate(1.0, (count, axis) => count * axis.Children.Count);

    private static IReadOnlyList<StudyValue> Axes(AlgorithmEntry entry)
    {
        if (!entry.Value.IsMapping || entry.Value.Optional("sweep") is not { } sweep)
            return [];
        if (!sweep.IsMapping || sweep.Children.Count == 0)
            throw sweep.MustBe("a mapping of at least one setting to its values, such as {particles: [20, 40]}");
        foreach (var axis in sweep.Allow([.. entry.Preset.Settings.Select(setting => setting.Name)]).Children)
        {
            if (!axis.IsList || axis.Children.Count == 0)
                throw axis.MustBe("a list of the values to try, such as [a, b]");
            if (entry.Value.Optional(axis.Key) is { } set)
                throw axis.Mistake($"{axis.Label} is swept, and also set on line {set.Line}; remove one of the two");
        }

        return sweep.Children;
    }

    private static List<(StudyValue Given, SweptSetting Swept)> Values(StudyValue axis)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. axis.Children.Select(item =>
            {
                var given = new StudyValue(item.Kind, item.File, item.Line, item.Files)
                {
                    Written = item.Written,
                    IsQuoted = item.IsQuoted,
                    Children = item.Children,
                };
                return seen.Add(Text(item))
                    ? (
                        given.Under(axis.Key, item.Line),
                        new SweptSetting(axis.Key, Text(item), item.IsNumber ? item.Number() : null)
                    )
                    : throw item.Mistake(
                        $"the sweep of {axis.Label} lists {UserText.Quote(Text(item))} twice; remove one"
                    );
            }),
        ];
    }

    // The same value gets the same name however it was spelt.
    private static string Text(StudyValue value) =>
        value switch
        {
            { IsNumber: true } => Invariant($"{value.Number()}"),
            { IsMapping: true, Children.Count: 2 }
                when value.Optional("from") is { } from && value.Optional("to") is { } to =>
                $"{Text(from)}..{Text(to)}",
            { IsMapping: true } =>
                $"({string.Join(' ', value.Children.OrderBy(part => part.Key, StringComparer.Ordinal).Select(part => $"{part.Key}={Text(part)}"))})",
            _ => value.Written.Trim().ToLowerInvariant(),
        };
}
