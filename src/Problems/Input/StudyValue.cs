using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Dunlin.Problems;

internal enum ValueKind
{
    Empty,
    Scalar,
    List,
    Mapping,
}

/// <summary>A scalar, list or mapping of a study, which knows where it stands. A getter that cannot deliver throws a located mistake.</summary>
internal sealed partial class StudyValue(ValueKind kind, string file, int line, StudyFiles files)
{
    public ValueKind Kind { get; } = kind;

    public string File { get; } = file;

    public int Line { get; private set; } = line;

    /// <summary>The key that it stands under; empty for the items of a list and for the whole study.</summary>
    public string Key { get; private set; } = "";

    /// <summary>A scalar as it was written, without its quotes.</summary>
    public string Written { get; init; } = "";

    /// <summary>Whether a scalar was marked as text.</summary>
    public bool IsQuoted { get; init; }

    /// <summary>The items of a list or the values of a mapping, in the order written.</summary>
    public IReadOnlyList<StudyValue> Children { get; init; } = [];

    /// <summary>The file that was read through this value, if any.</summary>
    public StudyFile? Attachment { get; private set; }

    /// <summary>Further files that were read because the attachment needs them.</summary>
    public IReadOnlyList<StudyFile> Companions { get; private set; } = [];

    /// <summary>For a folder or a wildcard, a hash of the files that it stands for.</summary>
    public string? Digest { get; set; }

    public StudyFiles Files => files;

    public bool IsScalar => Kind == ValueKind.Scalar;

    public bool IsList => Kind == ValueKind.List;

    public bool IsMapping => Kind == ValueKind.Mapping;

    public bool IsNumber => IsScalar && TryNumber(out _);

    public bool NamesFile => IsScalar && files.Has(Written);

    /// <summary>What messages call it, as in <c>'trials'</c> or <c>item 2 of 'problems'</c>.</summary>
    public string Label =>
        Key.Length > 0 ? UserText.Quote(Key)
        : Parent is null ? "the study"
        : $"item {Position} of {Parent.Label}";

    /// <summary>The cure for a number that was written in a local manner, or else empty.</summary>
    public string NumberCure =>
        Written.Contains(',') ? "write it with a decimal point and no thousands separators" : "";

    private StudyValue? Parent { get; set; }

    private int Position { get; set; }

    private int KeyLine { get; set; }

    private string Shown =>
        Kind switch
        {
            ValueKind.Empty => "empty",
            ValueKind.List => $"a list of {Children.Count}",
            ValueKind.Mapping => "a mapping",
            _ => UserText.Quote(Written),
        };

    /// <summary>Reads YAML, and so JSON too.</summary>
    public static StudyValue Parse(string text, string file = "study.yaml", StudyFiles? files = null) =>
        new YamlReader(text, file, files ?? StudyFiles.InMemory()).Read();

    /// <summary>A mistake at this value, to be thrown. The text says what is wrong, and the cure.</summary>
    public InputException Mistake(string text) => new(File, Line, text);

    /// <summary>Notes a likely slip at this value, which a study could also mean.</summary>
    public void Warn(string text) => files.Warnings.Add(Mistake(text).Message);

    /// <summary>A text that the study implies at this place.</summary>
    public StudyValue Implying(string text) => new(ValueKind.Scalar, File, Line, files) { Written = text };

    /// <summary>The mistake of breaking a rule, which is worded to follow "must be".</summary>
    public InputException MustBe(string rule, string cure = "") =>
        Mistake(
            $"{Label} must be {rule}, but is {Shown}{(Kind == ValueKind.Empty ? "; fill it in, or remove it" : cure.Length > 0 ? $"; {cure}" : "")}"
        );

    /// <summary>Builds something from this value, and turns the engine's refusal of an argument into a mistake here.</summary>
    public T Checked<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (ArgumentException refusal)
        {
            throw Mistake(refusal.Message);
        }
    }

    /// <summary>The values of a mapping in the order written, each with its <see cref="Key"/>.</summary>
    public IReadOnlyList<StudyValue> Entries() =>
        IsMapping
            ? Children
            : throw MustBe(
                "a mapping such as {key: value}",
                IsScalar && Written.Contains(':') ? "put a space after each colon" : ""
            );

    public IReadOnlyList<StudyValue> Items() => IsList ? Children : throw MustBe("a list such as [a, b]");

    /// <summary>The items of a list, or else this value alone.</summary>
    public IReadOnlyList<StudyValue> OneOrMore() => IsList ? Children : [this];

    public StudyValue? Optional(string key) => Entries().FirstOrDefault(entry => entry.Key == key);

    public StudyValue Required(string key, string meaning = "") =>
        Optional(key) ?? throw Mistake($"{Label} needs '{key}'{(meaning.Length > 0 ? $" ({meaning})" : "")}; add it");

    /// <summary>Refuses every other key, and names the nearest valid one.</summary>
    public StudyValue Allow(params IReadOnlyCollection<string> keys)
    {
        if (Entries().FirstOrDefault(entry => !keys.Contains(entry.Key)) is not { } unknown)
            return this;
        throw new InputException(
            File,
            unknown.KeyLine,
            $"unknown key {unknown.Label} in {Label}; "
                + (unknown.Key.Contains(':') ? "put a space after the colon" : Spelling.Suggest(unknown.Key, keys))
        );
    }

    public StudyValue Allow(MappingShape shape) => Allow(shape.Names);

    public string Text() =>
        IsScalar && !string.IsNullOrWhiteSpace(Written)
            ? Written
            : throw MustBe("text", IsList || IsMapping ? "put it in quotes if it holds brackets or a colon" : "");

    /// <summary>One of some names, written in any letter case.</summary>
    public string Choice(params IReadOnlyCollection<string> names) =>
        names.FirstOrDefault(name => IsScalar && name.Equals(Written.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw MustBe(
            $"one of {string.Join(", ", names)}",
            Spelling.Nearest(Written, names) is { } nearest ? $"did you mean '{nearest}'?" : ""
        );

    /// <summary>The entry of a catalogue that this value names, in any letter case.</summary>
    public T Pick<T>(string noun, IReadOnlyList<T> catalogue, Func<T, string> nameOf)
        where T : class =>
        catalogue.FirstOrDefault(entry => nameOf(entry).Equals(Text().Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw Mistake($"there is no {noun} {Shown}; {Spelling.Suggest(Text(), catalogue.Select(nameOf))}");

    public bool Flag() =>
        Written.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "ON" => true,
            "FALSE" or "NO" or "OFF" => false,
            _ => throw MustBe("true or false"),
        };

    /// <summary>A finite number, with both limits included.</summary>
    public double Number(double min = double.MinValue, double max = double.MaxValue) =>
        TryNumber(out var number) && number >= min && number <= max
            ? number
            : throw MustBe(
                max < double.MaxValue ? Invariant($"a number from {min} to {max}")
                    : min > double.MinValue ? Invariant($"a number of at least {min}")
                    : "a finite number",
                NumberCure
            );

    /// <summary>A whole number, which may be written as <c>1e5</c> or <c>100_000</c>.</summary>
    public long WholeNumber(long min = long.MinValue, long max = long.MaxValue) =>
        TryWholeNumber(out var number) && number >= min && number <= max
            ? number
            : throw MustBe(
                max < long.MaxValue ? Invariant($"a whole number from {min:N0} to {max:N0}")
                    : min > long.MinValue ? Invariant($"a whole number of at least {min:N0}")
                    : "a whole number of 64 bits",
                NumberCure
            );

    /// <summary>A pair <c>[min, max]</c> in that order.</summary>
    public (double Min, double Max) Range()
    {
        if (!IsList || Children.Count != 2)
            throw MustBe("[min, max]", Children.Count > 2 ? "write decimals with a point" : "");
        var (min, max) = (Children[0].Number(), Children[1].Number());
        return min <= max
            ? (min, max)
            : throw Mistake(Invariant($"the minimum of {Label} ({min}) is above its maximum ({max}); swap them"));
    }

    /// <summary>A span of time such as <c>90s</c>, <c>2h</c> or <c>1h 30m</c>.</summary>
    public TimeSpan Duration()
    {
        var match = DurationPattern().Match(Written);
        var seconds = match
            .Groups["count"]
            .Captures.Zip(match.Groups["unit"].Captures, (count, unit) => double.Parse(
                    count.Value,
                    CultureInfo.InvariantCulture
                )
                * unit.Value switch
                {
                    "ms" => 0.001,
                    ['s', ..] => 1,
                    ['m', ..] => 60,
                    ['h', ..] => 3600,
                    _ => 86_400,
                })
            .Sum();
        return seconds is >= 0.001 and <= 3650 * 86_400.0
            ? TimeSpan.FromSeconds(seconds)
            : throw MustBe("a time from 1ms to 3650d with its unit, such as 500ms, 90s, 5m or 2h");
    }

    /// <summary>The file that this value names. From now on it travels with the study, and its content is part of what names a trial.</summary>
    public StudyFile ReadFile() => Attachment = files.Read(Text(), Mistake);

    /// <summary>Reads a file that the attachment needs, in the same manner; null if there is none.</summary>
    public StudyFile? ReadCompanion(string name) =>
        files.Has(name) ? (Companions = [.. Companions, files.Read(name, Mistake)])[^1] : null;

    public bool TryNumber(out double number) =>
        double.TryParse(Digits, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
        && double.IsFinite(number);

    public bool TryWholeNumber(out long number) =>
        long.TryParse(Digits, NumberStyles.Float, CultureInfo.InvariantCulture, out number);

    /// <summary>Puts this value under a key. A list or mapping is then located at the key, which may be a line above it.</summary>
    public StudyValue Under(string key, int keyLine)
    {
        (Key, KeyLine, Line) = (key, keyLine, IsScalar ? Line : keyLine);
        return this;
    }

    /// <summary>Tells the children where they stand.</summary>
    public StudyValue Adopt()
    {
        for (var index = 0; index < Children.Count; index++)
            (Children[index].Parent, Children[index].Position) = (this, index + 1);
        return this;
    }

    private string Digits =>
        Written.Length > 0 && !char.IsLetter(Written[0]) && Written[0] != '_'
            ? Written.Replace("_", "").Replace('\u2212', '-')
            : "";

    [GeneratedRegex(
        @"^(?:\s*(?<count>[0-9]+(?:\.[0-9]+)?)\s*(?<unit>ms|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?))+\s*$"
    )]
    private static partial Regex DurationPattern();
}
