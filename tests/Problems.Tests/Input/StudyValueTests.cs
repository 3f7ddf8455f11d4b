using CsCheck;

namespace Dunlin.Problems.Tests;

public class StudyValueTests
{
    [Theory]
    [InlineData("1e5", 100_000)]
    [InlineData("100_000", 100_000)]
    [InlineData("2.5E+3", 2500)]
    [InlineData("'7'", 7)]
    [InlineData("\u22123", -3)]
    [InlineData("9007199254740993", 9007199254740993)]
    public void Whole_numbers_have_several_spellings(string text, long expected) =>
        Assert.Equal(expected, Value(text).WholeNumber());

    [Theory]
    [InlineData("1.5")]
    [InlineData("1e19")]
    [InlineData("1,000")]
    [InlineData("[1]")]
    [InlineData("")]
    public void Other_values_are_not_whole_numbers(string text) =>
        Assert.StartsWith(
            "study.yaml:1: 'a' must be a whole number",
            Assert.Throws<InputException>(() => Value(text).WholeNumber()).Message
        );

    [Theory]
    [InlineData(".nan")]
    [InlineData("-Infinity")]
    [InlineData("1e999")]
    [InlineData("0,5")]
    public void A_number_is_finite_and_has_a_decimal_point(string text) =>
        Assert.Contains($"but is '{text}'", Assert.Throws<InputException>(() => Value(text).Number()).Message);

    [Theory]
    [InlineData("500ms", 0.5)]
    [InlineData("90 s", 90)]
    [InlineData("1h 30m", 5400)]
    [InlineData("1.5 days", 129_600)]
    public void Durations_have_units(string text, double seconds) =>
        Assert.Equal(seconds, Value(text).Duration().TotalSeconds);

    [Fact]
    public void Own_keys_win_over_merged_ones_and_earlier_merges_over_later()
    {
        var merged = StudyValue.Parse("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {<<: [*a, *b], x: 3}").Required("c");
        Assert.Equal(["x=3", "y=1", "z=2"], merged.Entries().Select(entry => $"{entry.Key}={entry.Written}").Order());
    }

    [Fact]
    public void Json_is_read_with_tabs_no_spaces_and_escaped_pairs() =>
        Assert.Equal(
            "\U0001F600",
            StudyValue
                .Parse("{\n\t\"a\":{\"b\":1,\n\t\t\"c\":\"\\ud83d\\ude00\"}\n}")
                .Required("a")
                .Required("c")
                .Text()
        );

    [Theory]
    [InlineData("a: 1\nb: 2\na: 3", 3, "appears twice (first on line 1)")]
    [InlineData("a:\n\tb: 1", 2, "tab")]
    [InlineData("a:\n  b: 1\n\tc: 2", 3, "tab")]
    [InlineData("# note\na: 1\nb: 2\nc:\n\td: 2", 5, "indented with a tab")]
    [InlineData("a: 1\nb:\u00A02\nc: 3", 2, "no-break space")]
    [InlineData("# note\na:\u00A01\nb: 2", 2, "no-break space")]
    [InlineData("a: 1\n---\nb: 2", 2, "second YAML document")]
    [InlineData("a: 1\nb: c: d", 2, "not valid YAML")]
    [InlineData("a: 1\nb: 'open", 2, "not valid YAML")]
    [InlineData("a: &a [*a]", 1, "no anchor &a")]
    [InlineData("a: 1\n[b]: 2", 2, "a key must be a name")]
    public void Bad_yaml_is_located(string text, int line, string words)
    {
        var mistake = Assert.Throws<InputException>(() => StudyValue.Parse(text));
        Assert.Contains(words, mistake.Message);
        Assert.Equal(line, mistake.Line);
    }

    [Fact]
    public void Aliases_count_towards_the_size_limit()
    {
        var levels = Enumerable
            .Range(1, 12)
            .Select(level => $"a{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 9))}]\n");
        Assert.Contains(
            "1 MB",
            Assert.Throws<InputException>(() => StudyValue.Parse("a0: &a0 []\n" + string.Concat(levels))).Message
        );
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{a: ")]
    [InlineData("- ")]
    public void Deep_nesting_is_refused(string opening) =>
        Assert.Contains(
            "nested",
            Assert
                .Throws<InputException>(() => StudyValue.Parse(string.Concat(Enumerable.Repeat(opening, 200_000))))
                .Message
        );

    [Fact]
    public void Any_text_gives_a_value_or_a_located_mistake()
    {
        var piece = Gen.OneOf(
            "a",
            "b",
            "1",
            ": ",
            ":",
            "\n",
            "  ",
            "\t",
            "- ",
            "[",
            "]",
            "{",
            "}",
            ",",
            "&a ",
            "*a",
            "<<",
            "? ",
            "|",
            ">",
            "'",
            "\"",
            "\\",
            "\\U",
            "ffffffff",
            "#",
            "---",
            "...",
            "%",
            "%YAML ",
            "%TAG ",
            "!",
            "!!",
            "!<",
            "\0",
            "\ud800",
            "\u2028"
        );
        piece
            .Array[0, 14]
            .Select(pieces => string.Concat(pieces))
            .ForSamples(20_000, text =>
            {
                if (Record.Exception(() => StudyValue.Parse(text)) is { } error)
                    Assert.True(error is InputException { Line: > 0 }, error.ToString());
            });
    }

    [Theory]
    [InlineData("{a: &f x^2, b: *f}")]
    [InlineData("{a: &f 'x^2', b: *f, c: 1}")]
    [InlineData("{&k a: &f !!str x^2 , b: *f}")]
    [InlineData("{a: &f x^2, # why\n b: *f}")]
    [InlineData("{c: [&g 1, {d: &f x^2, e: *g}], a: *f, b: &h x^2}")]
    [InlineData("a: &f x^2\nb: *f")]
    public void A_scalar_may_have_an_anchor_anywhere(string text) =>
        Assert.All(["a", "b"], key => Assert.Equal("x^2", StudyValue.Parse(text).Required(key).Text()));

    [Theory]
    [InlineData("trails", "trials")]
    [InlineData("SEED", "seed")]
    [InlineData("iter", "iterations")]
    [InlineData("colour", null)]
    [InlineData("q", null)]
    public void The_nearest_name_is_offered_only_when_close(string word, string? nearest) =>
        Assert.Equal(nearest, Spelling.Nearest(word, ["seed", "trials", "iterations", "x"]));

    [Fact]
    public void A_message_cannot_steer_the_terminal() =>
        Assert.Contains(@"'\u001B[2J'", Assert.Throws<InputException>(() => Value("\"\\e[2J\"").Number()).Message);

    private static StudyValue Value(string text) => StudyValue.Parse($"a: {text}").Required("a");
}
