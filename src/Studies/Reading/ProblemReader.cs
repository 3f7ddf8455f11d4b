using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>A problem as the study lists it.</summary>
/// <param name="Name">The name that results use.</param>
/// <param name="Problem">What gets optimised.</param>
/// <param name="Value">Its mapping in the study.</param>
/// <param name="Definition">The entries that say what it computes.</param>
internal sealed record ProblemEntry(
    string Name,
    Problem Problem,
    StudyValue Value,
    IReadOnlyList<StudyValue> Definition
)
{
    public StudyValue? Optional(string key) => Value.Optional(key);
}

/// <summary>Finds a problem's kind, checks its keys, and has that kind build it.</summary>
internal static class ProblemReader
{
    private static readonly MappingShape Common = new(
        new("name", Shape.Text, "Its name in results"),
        StopReader.Key with
        {
            Meaning = "Rules that replace the study's, one by one",
        },
        new(
            "settings",
            new SettingsShape(),
            "Settings for the algorithms that have them, unless they set them themselves"
        ),
        ParallelReader.Key with
        {
            Default = "the study's",
        },
        PointReader.StartKey,
        PointReader.StartRangeKey,
        KnownReader.Key,
        new(
            "reference",
            new ListShape(Shape.Number),
            "The worst value of interest for each objective, from which hypervolumes are measured"
        )
    );

    // Variables are hashed as they were built, so that [0, 1] is {min: 0, max: 1}. Where a program runs changes no result.
    private static readonly HashSet<string> NotInDefinition =
    [
        .. Common.Names,
        VariableReader.Key.Name,
        KeepRule.Key.Name,
        QueueSettings.Key.Name,
    ];

    /// <summary>The keys that a problem of any kind may have.</summary>
    public static IReadOnlyList<StudyKey> CommonKeys => Common.Keys;

    /// <summary>Every key that a problem of some kind may have.</summary>
    public static IEnumerable<string> AllKeys =>
        ProblemKind
            .All.SelectMany(kind => kind.Options.Prepend(kind.Key))
            .Concat(Builtins.All.SelectMany(builtin => builtin.Options))
            .Concat(CommonKeys)
            .Select(key => key.Name)
            .Distinct();

    public static ProblemEntry Read(StudyValue value)
    {
        if (!value.IsMapping)
            throw value.MustBe("a mapping such as {builtin: sphere} or {formula: x^2, variables: {x: [-1, 1]}}");
        var kind = KindOf(value);
        value.Allow(new MappingShape([kind.Key, .. kind.OptionsOf(value), .. CommonKeys]));
        var (name, problem) = value.Checked(() => kind.Read(value));

        return new(
            value.Optional("name")?.Text() ?? name,
            problem,
            value,
            [.. value.Children.Where(entry => !NotInDefinition.Contains(entry.Key))]
        );
    }

    /// <summary>The point from which hypervolumes are measured, if the study or the benchmark gives one.</summary>
    public static IReadOnlyList<double>? ReadReference(ProblemEntry entry)
    {
        if (entry.Optional("reference") is not { } given)
            return (entry.Problem as TradeOff)?.Reference;
        if (!entry.Problem.HasSeveralObjectives)
            throw given.Mistake(
                "'reference' is for the hypervolume of several objectives, and this problem has one; remove it"
            );
        return given.IsList && given.Children.Count == entry.Problem.Objectives.Count
            ? [.. given.Children.Select(item => item.Number())]
            : throw given.MustBe(
                $"a list of {entry.Problem.Objectives.Count} numbers",
                "give the worst value of interest for each objective"
            );
    }

    private static ProblemKind KindOf(StudyValue value)
    {
        var kinds = ProblemKind.All.Where(kind => value.Optional(kind.Name) is not null).ToList();

        // Beside a program, a formula is its objective.
        if (value.Optional("command") is not null)
            kinds.Remove(ProblemKind.Formula);
        if (kinds is [var first, var second, ..])
            throw value
                .Required(second.Name)
                .Mistake($"a problem cannot have both '{first.Name}' and '{second.Name}'; remove one");
        if (kinds is [var only])
            return only;
        if (value.Optional("objectives") is not null)
            return ProblemKind.Formula;

        // A misspelt key is the likelier cause.
        value.Allow([.. AllKeys]);
        throw value.Mistake(
            $"{value.Label} needs one of {string.Join(", ", ProblemKind.All.Select(kind => $"'{kind.Name}'"))}; add it"
        );
    }
}
