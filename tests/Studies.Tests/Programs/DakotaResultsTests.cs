using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Studies.Tests;

public class DakotaResultsTests
{
    private const string Named = "constraints: [stress]";
    private const string NotFinite = "not finite";

    // What Dunlin makes of the files that it reads otherwise than Dakota, on purpose.
    private static readonly Dictionary<string, string> Differences = new()
    {
        // Dakota stops at Fortran's exponent without a word, and so is wrong by a power of ten.
        ["1.5\n-0.2D+01\n"] = "1.5 -2",
        ["0.15-100\n-2\n"] = "1.5E-101 -2",

        // Dakota refuses gradients that it did not ask for, and Dunlin passes over them.
        ["1.5 mass\n-2 stress\n[ 3 ]\n[ 4 ]\n"] = "1.5 -2",
        ["1.5\n-2\n[3]\n[4]\n[[5]]\n[[6]]\n"] = "1.5 -2",

        // Dakota refuses a byte order mark and a hexadecimal number.
        ["\uFEFF1.5\n-2\n"] = "1.5 -2",
        ["0x1.8p0\n-2\n"] = "1.5 -2",

        // Dakota hands such values to its method, or refuses their spelling. In Dunlin the evaluation fails.
        ["nan mass\n-2 stress\n"] = NotFinite,
        ["NaN\n-2\n"] = NotFinite,
        ["-nan\n-2\n"] = NotFinite,
        ["inf\n-Inf\n"] = NotFinite,
        ["1.5\n-Infinity\n"] = NotFinite,
        ["1.5 mass\nnan stress\n"] = NotFinite,
        ["1.5\nNA\n"] = NotFinite,
    };

    public static TheoryData<string> Recorded => [.. DakotaRecords.Readings.Keys.Except(Differences.Keys)];

    public static TheoryData<string> Different => [.. Differences.Keys];

    [Theory, MemberData(nameof(Recorded))]
    public async Task A_file_is_read_as_Dakota_reads_it(string text) =>
        Assert.Equal(DakotaRecords.Readings[text], ReadingOf(await Read(text, Named)));

    [Theory, MemberData(nameof(Different))]
    public async Task A_few_files_are_read_otherwise_on_purpose(string text)
    {
        Assert.Equal(Differences[text], ReadingOf(await Read(text, Named)));
        Assert.NotEqual(Differences[text], DakotaRecords.Readings[text]);
    }

    [Fact]
    public async Task Unlike_Dakota_it_takes_further_values_as_unnamed_constraints()
    {
        const string Text = "1.5 mass\n-2 stress\n7 sag\n";
        Assert.Equal(DakotaRecords.Refused, DakotaRecords.Readings[Text]);
        Assert.Equal([-2, 7], (await Read(Text)).UnnamedConstraints);
        Assert.Equal(
            "the number of values in the results file is 3, but the study expects 2: 'obj_fn', 'stress'",
            (await Read(Text, "outputs: [stress]")).Failure
        );
    }

    [Fact]
    public async Task Unlike_Dakota_it_goes_by_the_labels_if_they_are_exactly_the_outputs()
    {
        const string Text = "-2 stress\n1.5 mass\n";
        Assert.Equal("-2 1.5", DakotaRecords.Readings[Text]);
        Assert.Equal([1.5], (await Read(Text, "outputs: [mass, stress]", "formula: mass")).Values);
        Assert.Equal([-2], (await Read(Text, "outputs: [mass, load]", "formula: mass")).Values);
    }

    [Fact]
    public async Task A_label_with_brackets_drops_no_constraint() =>
        Assert.Equal([-2], (await Read("1.5 f[0]\n-2 g[0]\n")).UnnamedConstraints);

    [Theory]
    [InlineData("1.5 mass\n[ 3 ]\n-2 stress\n[ 4 ]\n")]
    [InlineData("1.5 [kg]\n-2 [MPa]\n")]
    public async Task A_value_after_a_bracket_is_not_dropped(string text)
    {
        Assert.Equal(DakotaRecords.Refused, DakotaRecords.Readings[text]);
        Assert.StartsWith("the results file has a value after a '['", (await Read(text)).Failure);
    }

    [Theory]
    [InlineData("3", "1\n-2\n3\n", 14)]
    [InlineData("['r[0]', 'r[1]']", "3 r[0]\n-4 r[1]\n", 25)]
    [InlineData("[at start, at end]", "3 at_start\n-4 at_end\n", 25)]
    public async Task The_squares_of_calibration_terms_are_summed(string terms, string text, double sum) =>
        Assert.Equal([sum], (await Read(text, $"dakota: {{calibration-terms: {terms}}}")).Values);

    [Theory]
    [InlineData("""{"functions": {"stress": -2, "obj_fn": 1.5}}""", "1.5 -2")]
    [InlineData("""{"functions": {"obj_fn": "1.5", "stress": -2}, "gradients": {"obj_fn": [3]}}""", "1.5 -2")]
    [InlineData("""{"fail": "false", "functions": {"obj_fn": 1.5, "stress": -2}}""", "1.5 -2")]
    [InlineData("""{"fail": "true", "functions": {"obj_fn": 1.5, "stress": -2}}""", DakotaRecords.Failure)]
    [InlineData("""{"fail": true}""", DakotaRecords.Failure)]
    [InlineData("""{"functions": {"obj_fn": NaN, "stress": -2}}""", NotFinite)]
    [InlineData("""{"functions": {"obj_fn": 1.5}}""", DakotaRecords.Refused)]
    [InlineData("""{"functions": {"mass": 1.5, "stress": -2}}""", DakotaRecords.Refused)]
    [InlineData("""{"functions": {"obj_fn": 1.5, "stress": -2, "sag": 7}}""", DakotaRecords.Refused)]
    [InlineData("""{"functions": [1.5, -2]}""", DakotaRecords.Refused)]
    [InlineData("""{"obj_fn": 1.5, "stress": -2}""", DakotaRecords.Refused)]
    [InlineData("""{"functions": {"obj_fn": 1.5, "stress": -2""", DakotaRecords.Refused)]
    public async Task Json_is_read_by_its_labels(string text, string reading) =>
        Assert.Equal(reading, ReadingOf(await Read(text, Named)));

    // Where Dakota refuses a file and ends its run, Dunlin lets that one evaluation fail.
    private static string ReadingOf(Outcome outcome) =>
        outcome.Failure switch
        {
            null => Invariant($"{outcome.Values.Single()} {outcome.Constraints.Single()}"),
            "the results file says 'fail'" => DakotaRecords.Failure,
            var reason when reason.Contains("NaN") || reason.Contains("infinit") => NotFinite,
            _ => DakotaRecords.Refused,
        };

    private static async Task<Outcome> Read(string text, params string[] keys)
    {
        using var folder = new TemporaryFolder();
        var reply = folder.Write("reply", text);
        using var problem = new ScriptedProblem("sh", $"cp '{reply}' $3", ["mode: dakota", .. keys]);
        return (await problem.Open().RunAsync(new([1], 1), default)).Outcome;
    }
}
