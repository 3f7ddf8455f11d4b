using System.Globalization;
using static System.FormattableString;

namespace Dunlin.Engine;

internal enum SettingKind
{
    Number,
    WholeNumber,
    Schedule,
    Choice,
}

/// <summary>Something that a user can set on an algorithm. Its value is a double, a <see cref="Schedule"/> or a string.</summary>
internal sealed record Setting(string Name, string Meaning, SettingKind Kind, object Value)
{
    public double Min { get; init; }

    public double Max { get; init; }

    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>Whether the setting has any effect beside the algorithm's other settings.</summary>
    public Func<Algorithm, bool> Applies { get; init; } = _ => true;

    /// <summary>What <see cref="Applies"/> asks for, as in <c>mutation: wavelet</c>.</summary>
    public string Condition { get; init; } = "";

    /// <summary>What the value may be, to follow "must be".</summary>
    public string Rule =>
        Kind switch
        {
            SettingKind.Choice => $"one of {string.Join(", ", Choices)}",
            SettingKind.WholeNumber => Invariant($"a whole number from {Min:N0} to {Max:N0}"),
            SettingKind.Number => Invariant($"a number from {Min} to {Max}"),
            _ => Invariant($"a number from {Min} to {Max}, or a schedule of them such as {{from: 0.9, to: 0.4}}"),
        };

    public string Text => Show(Value);

    public static Setting Number(string name, string meaning, double value, double min, double max) =>
        new(name, meaning, SettingKind.Number, value) { Min = min, Max = max };

    public static Setting WholeNumber(string name, string meaning, double value, double min, double max) =>
        Number(name, meaning, value, min, max) with
        {
            Kind = SettingKind.WholeNumber,
        };

    /// <summary>The size of a population, under the one name that lets a study set it for all of its algorithms.</summary>
    public static Setting Particles(string meaning, int value, int least) =>
        WholeNumber("particles", meaning, value, least, 1_000_000);

    public static Setting Scheduled(string name, string meaning, double value, double min, double max) =>
        new(name, meaning, SettingKind.Schedule, Schedule.Constant(value)) { Min = min, Max = max };

    /// <summary>The first choice is the default.</summary>
    public static Setting Choice(string name, string meaning, params string[] choices) =>
        new(name, meaning, SettingKind.Choice, choices[0]) { Choices = choices };

    /// <summary>This setting, in effect only while a choice has one of some values.</summary>
    public Setting When(string choice, params string[] values) =>
        this with
        {
            Applies = algorithm => values.Contains(algorithm.Choice(choice)),
            Condition = $"{choice}: {string.Join(" or ", values)}",
        };

    /// <exception cref="ArgumentException">The value breaks the <see cref="Rule"/>.</exception>
    public Setting Set(object value)
    {
        object? accepted = (Kind, value) switch
        {
            (SettingKind.Number, double number) when Holds(number) => number,
            (SettingKind.WholeNumber, double number) when Holds(number) && double.IsInteger(number) => number,
            (SettingKind.Schedule, double number) when Holds(number) => Schedule.Constant(number),
            (SettingKind.Schedule, Schedule schedule) when Holds(schedule.From) && Holds(schedule.To) => schedule,
            (SettingKind.Choice, string choice) when Choices.Contains(choice) => choice,
            _ => null,
        };
        return this with
        {
            Value = accepted ?? throw new ArgumentException($"'{Name}' must be {Rule}, but is {Show(value)}"),
        };
    }

    private static string Show(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private bool Holds(double number) => number >= Min && number <= Max;
}
