namespace Dunlin.Cli.Tests;

/// <summary>The real command, in a heap that none of these inputs would fit into if it were taken at its word.</summary>
public sealed class LimitTests : IDisposable
{
    private const string Sphere = "problem: {builtin: sphere, dimension: 2}\n",
        Workflow = "problem: {builtin: workflow, graph: data, deadline: 1h}";

    private static readonly Dictionary<string, string> HeapOf256Megabytes = new()
    {
        ["DOTNET_GCHeapHardLimit"] = "10000000",
    };

    private static readonly Dictionary<string, (string Study, string Data, string Words)> Cases = new()
    {
        ["a long study"] = (Sphere + new string('#', 1 << 20), "", "limit of 1 MB"),
        ["aliases of aliases"] = (
            "a0: &a0 [x, x]\n" + Each(60, n => $"a{n}: &a{n} [*a{n - 1}, *a{n - 1}, *a{n - 1}]\n"),
            "",
            "limit of 1 MB"
        ),
        ["merges of merges"] = (
            "a0: &a0 {x: 1}\n" + Each(25, n => $"a{n}: &a{n} {{a: {{<<: *a{n - 1}}}, b: {{<<: *a{n - 1}}}}}\n"),
            "",
            "limit of 1 MB"
        ),
        ["nested YAML"] = (Each(100_000, _ => "- "), "", "limit of 64 deep"),
        ["nested JSON"] = (Each(100_000, _ => "{\"a\":["), "", "limit of 64 deep"),
        ["nested brackets of a formula"] = (Formula(new string('(', 201) + "x" + new string(')', 201)), "", "200"),
        ["nested powers"] = (Formula(Each(200_000, _ => "x^-") + "x"), "", "200"),
        ["a dimension"] = ("problem: {builtin: sphere, dimension: 100_001}", "", "to 100,000"),
        ["counts"] = (
            "problem: {formula: a1, variables: {a: &v {min: 0, max: 1, count: 60_000}, b: *v}}",
            "",
            "limit of 100,000 variables"
        ),
        ["count times choices"] = (
            $"problem: {{formula: 1, variables: {{x: {{count: 100_000, choices: [{Each(1000, n => $"{n},")}]}}}}}}",
            "",
            "limit of 1,000,000 choices"
        ),
        ["problems times choices"] = (
            Problems(200, $"formula: 1, variables: {{x: {{count: 999, choices: [{Each(600, n => $"{n},")}]}}}}"),
            "",
            "limit of 1,000,000 choices"
        ),
        ["problems times variables"] = (
            Problems(9999, "builtin: sphere, dimension: 1e5"),
            "",
            "limit of 1,000,000 variables"
        ),
        ["problems times rotations"] = (
            Problems(5000, "builtin: sphere, dimension: 100, rotate: 1"),
            "",
            "limit of 10,000,000 numbers of rotations"
        ),
        ["problems times start points"] = (
            Problems(5000, "builtin: sphere, dimension: 9") + $"start: [{Each(9000, _ => "[0,0,0,0,0,0,0,0,0],")}]",
            "",
            "limit of 2,000,000 numbers of start points"
        ),
        ["a table that outgrows the memory"] = (
            "problem: {builtin: neural-model, data: data, output: y}",
            "x,y\n" + Each(5_000_000, _ => "1,2\n"),
            "memory limit of 0.3 GB"
        ),
        ["particles"] = (Sphere + "algorithm: {use: spso, particles: 1_000_001}", "", "to 1,000,000"),
        ["particles times variables"] = (
            "problem: {builtin: sphere, dimension: 1000}\nalgorithm: {use: spso, particles: 1e5}",
            "",
            "memory limit of 0.3 GB"
        ),
        ["trials"] = (Sphere + "trials: 1_000_001", "", "to 1,000,000"),
        ["trials times variables"] = (
            "problem: {builtin: sphere, dimension: 1000}\ntrials: 1e6",
            "",
            "memory limit of 0.3 GB"
        ),
        ["sweeps times trials"] = (Sphere + Sweep("inertia") + "trials: 1001", "", "limit of 1,000,000"),
        ["sweeps times sweeps"] = (
            Sphere
                + Sweep("inertia", "social", "cognitive", "constriction", "speed-limit", "mutation-step", "particles"),
            "",
            "limit of 10,000"
        ),
        ["XML entities"] = (
            Workflow,
            $"<!DOCTYPE adag [<!ENTITY e0 'x'>{Each(30, n => $"<!ENTITY e{n} '&e{n - 1};&e{n - 1};&e{n - 1};'>")}]><adag>&e30;</adag>",
            "DOCTYPE is not allowed"
        ),
        ["nested XML"] = (Workflow, "<adag>" + Each(3_000_000, _ => "<a>"), "limit of 64 deep"),
        ["nested WfFormat"] = (Workflow, Each(1_000_000, _ => "{\"a\":"), "depth of 64"),
    };

    private readonly TemporaryFolder _folder = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory, MemberData(nameof(Names))]
    public async Task Past_a_limit_the_refusal_names_it(string name)
    {
        _folder.Write("data", Cases[name].Data);
        await AssertRefused(Cases[name].Study, Cases[name].Words);
    }

    [Theory]
    [InlineData(0, 257)]
    [InlineData(60, 200)]
    public async Task Files_share_one_limit(long first, long second)
    {
        foreach (var (name, megabytes) in new[] { ("a", first), ("b", second) })
        {
            using var file = File.Create(_folder[name]);
            file.SetLength(megabytes << 20);
        }

        await AssertRefused("problem: {command: [true], files: [a, b], variables: {x: [0, 1]}}", "limit of 256 MB");
    }

    // A reply is no input of the user's, so it fails the evaluation.
    [SkippableFact]
    public async Task A_reply_of_400_megabytes_is_a_failed_evaluation()
    {
        Tools.Find("head", "coreutils");
        _folder.Write("study.yaml", "problem: {command: [head, -c, '400000000', /dev/zero], variables: {x: [0, 1]}}");
        var ending = await DunlinProcess.Run(_folder.Path, HeapOf256Megabytes, "eval", "study.yaml", "--at", "[0]");
        Assert.Equal(1, ending.ExitCode);
        Assert.Contains("1 MB", ending.Errors.TrimEnd().Split('\n')[^1]);
    }

    private static string Each(int count, Func<int, string> text) =>
        string.Concat(Enumerable.Range(1, count).Select(text));

    private static string Formula(string formula) => $"problem: {{variables: {{x: [0, 1]}}, formula: '{formula}'}}";

    private static string Problems(int count, string keys) =>
        "problems:\n" + Each(count, n => $"- {{name: p{n}, {keys}}}\n");

    private static string Sweep(params string[] settings) =>
        $"algorithm: {{use: hpsom, sweep: {{{string.Join(", ", settings.Select(setting => $"{setting}: [{Each(1000, n => $"{n}e-3,")}]"))}}}}}\n";

    private async Task AssertRefused(string study, string words)
    {
        _folder.Write("study.yaml", study);
        var ending = await DunlinProcess.Run(_folder.Path, HeapOf256Megabytes, "run", "study.yaml");
        Assert.Matches(@"^(study\.yaml|data):[1-9][0-9]*: .*\n$", ending.Errors);
        Assert.Equal((2, ""), (ending.ExitCode, ending.Output));
        Assert.Contains(words, ending.Errors);
    }
}
