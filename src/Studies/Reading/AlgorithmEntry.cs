using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>A mapping of algorithms' settings, which the catalogue knows.</summary>
internal sealed record SettingsShape : Shape;

/// <summary>An algorithm as the study lists it, before any problem's <c>settings</c> reach it.</summary>
internal sealed record AlgorithmEntry(
    string Name,
    Algorithm Preset,
    StudyValue Value,
    IReadOnlyList<StudyValue> Settings
)
{
    private static readonly MappingShape IslandKeys = new(
        StudyKey.Required("count", Shape.WholeNumber, "How many swarms share the trial"),
        new("every", Shape.WholeNumber, "The iterations between their meetings", "50")
    );

    /// <summary>The keys beside an algorithm's settings.</summary>
    public static MappingShape Keys { get; } =
        new(
            StudyKey.Required("use", Shape.Text, "The algorithm; 'dunlin list algorithms' describes them"),
            new("name", Shape.Text, "Its name in results"),
            new("islands", IslandKeys, "Runs a swarm as several in a ring, which pass on their bests"),
            new("sweep", new SettingsShape(), "Lists of settings, of which every combination is run")
        );

    /// <summary>The name before a sweep added to it.</summary>
    public string Family { get; } = Name;

    public IReadOnlyList<SweptSetting> Swept { get; init; } = [];

    public static AlgorithmEntry Default(StudyValue study) => new("auto", Algorithm.Named("auto"), study, []);

    public static AlgorithmEntry Read(StudyValue value)
    {
        if (!value.IsMapping && !value.IsScalar)
            throw value.MustBe("a name such as spso, or a mapping such as {use: spso, particles: 30}");
        var preset = (value.IsMapping ? value.Required("use", "the algorithm's name") : value).Pick(
            "algorithm",
            Algorithm.All,
            algorithm => algorithm.Name
        );
        if (!value.IsMapping)
            return new(preset.Name, preset, value, []);
        if (value.Optional("islands") is { } islands)
            preset = preset with { Islands = ReadIslands(islands, preset) };
        value.Allow([.. Keys.Names, .. preset.Settings.Select(setting => setting.Name)]);
        return new(
            value.Optional("name")?.Text() ?? preset.Name,
            preset,
            value,
            [.. value.Children.Where(entry => !Keys.Names.Contains(entry.Key))]
        );
    }

    /// <summary>Each algorithm with those of a problem's settings that it has, and then its own.</summary>
    public static List<Algorithm> Configure(IReadOnlyList<AlgorithmEntry> entries, StudyValue? problemSettings)
    {
        var shared = problemSettings
            ?.Allow([.. entries.SelectMany(entry => entry.Preset.Settings).Select(setting => setting.Name).Distinct()])
            .Children
            ?? [];
        List<Algorithm> algorithms =
        [
            .. entries.Select(entry => shared.Concat(entry.Settings).Aggregate(entry.Preset, Apply)),
        ];

        // A setting need only matter to some of a sweep's variants, as a wavelet's shape does when the mutation is swept.
        foreach (var family in entries.Zip(algorithms).GroupBy(variant => variant.First.Value))
        {
            var (entry, variants) = (family.First().First, family.Select(variant => variant.Second).ToList());
            foreach (var given in entry.Settings)
                RequireEffect(given, variants, UserText.Quote(entry.Family));
        }

        foreach (var given in shared)
            RequireEffect(given, algorithms, "any of the study's algorithms");
        return algorithms;
    }

    private static Islands ReadIslands(StudyValue islands, Algorithm preset)
    {
        if (preset.Takes == ObjectiveCount.Several)
            throw islands.Mistake($"islands need a single objective, and {preset.Name} is for several; remove them");
        if (!preset.IsSwarm)
            throw islands.Mistake(
                $"only a swarm can have islands, and {preset.Name} is not one; remove them, or use a swarm such as hpsowm"
            );
        if (!islands.IsMapping)
            throw islands.MustBe("a mapping such as {count: 4, every: 50}");
        islands.Allow(IslandKeys);
        return new(
            (int)islands.Required("count").WholeNumber(1, 256),
            (int)(islands.Optional("every")?.WholeNumber(1, 1_000_000_000) ?? 50)
        );
    }

    private static Setting? Find(Algorithm algorithm, StudyValue given) =>
        algorithm.Settings.FirstOrDefault(setting => setting.Name == given.Key);

    private static void RequireEffect(StudyValue given, IReadOnlyList<Algorithm> algorithms, string where)
    {
        if (algorithms.Any(algorithm => Find(algorithm, given)?.Applies(algorithm) == true))
            return;
        var condition = algorithms
            .Select(algorithm => Find(algorithm, given))
            .First(setting => setting is not null)!
            .Condition;
        throw given.Mistake(
            $"{given.Label} has no effect on {where}; remove it{(condition.Length > 0 ? $", or set '{condition}'" : "")}"
        );
    }

    private static Algorithm Apply(Algorithm algorithm, StudyValue given)
    {
        if (Find(algorithm, given) is not { } setting)
            return algorithm;
        object value = setting.Kind switch
        {
            SettingKind.Choice => given.Choice(setting.Choices),
            SettingKind.Schedule when given.IsMapping => ScheduleEntry.Read(given),
            _ => given.IsNumber ? given.Number() : throw given.MustBe(setting.Rule, given.NumberCure),
        };
        return given.Checked(() => algorithm.Set(setting.Name, value));
    }
}
