using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

/// <summary>How the seed of a noisy problem's evaluation reaches its program.</summary>
public sealed class SeedTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("once", "echo 1")]
    [InlineData("dakota", "echo 1 > results.out")]
    public void It_is_in_the_arguments_the_templates_the_environment_and_the_input(string mode, string reply)
    {
        var problem = Recording($"noisy: true, mode: {mode}", reply);
        Assert.Equal([1], problem.Evaluate([0.5], seed: 77).Values);
        Assert.Equal(["--seed=77 77", "0.5 77", """{"x":0.5,"seed":77}"""], Notes());
    }

    [Fact]
    public void Without_noisy_the_program_gets_none_and_keeps_its_braces()
    {
        Assert.Equal([1], Recording("noisy: false", "echo 1").Evaluate([0.5], seed: 77).Values);
        Assert.Equal(["--seed={seed} ", "0.5 {seed}", """{"x":0.5}"""], Notes());
    }

    [Fact]
    public void A_retry_keeps_it()
    {
        Assert.NotNull(Recording("noisy: true, retries: 2", "exit 1").Evaluate([0.5], seed: 77).Failure);
        Assert.Equal(3, Notes().Count(line => line == "--seed=77 77"));
    }

    [Fact]
    public async Task A_stream_program_finds_each_in_its_line()
    {
        using var problem = new ScriptedProblem(
            "bash",
            """while read -r line; do echo "$line" >> "$1"; echo 1; done""",
            "mode: stream",
            "noisy: true"
        );
        var simulator = problem.Open();
        await simulator.RunAsync(new([3], 1, Seed: 5), default);
        await simulator.RunAsync(new([3], 2, Seed: int.MaxValue), default);
        Assert.Equal(["""{"x":3,"seed":5}""", """{"x":3,"seed":2147483647}"""], problem.Notes);
    }

    [Fact]
    public void A_template_may_hold_nothing_else()
    {
        var study = StudyText.Read(
            "problem: {command: [cat, deck], templates: deck, noisy: true, variables: {x: [0, 1]}}",
            ("deck", "{seed}")
        );
        Assert.Equal([42], study.Pairings[0].Problem.Evaluate([0], seed: 42).Values);
    }

    [Theory]
    [InlineData("command: [sim], variables: {seed: [0, 9]}", "spso", "no variable may have that name")]
    [InlineData("command: [sim], variables: {x: [0, 9]}", "{use: spso, islands: {count: 2}}", "remove 'islands'")]
    [InlineData("command: ['sim{seed}'], variables: {x: [0, 9]}", "spso", "the seed cannot choose the program")]
    [InlineData("command: [sim, '{seed}'], mode: stream, variables: {x: [0, 9]}", "spso", "in the line that it reads")]
    [InlineData(
        "command: [sim, '-s={seed}'], mode: stream, variables: {x: [0, 9]}",
        "spso",
        "in the line that it reads"
    )]
    public void What_cannot_go_with_noisy_is_refused_only_with_it(string problem, string algorithm, string words)
    {
        Study Read(string noisy) =>
            StudyText.Read($"{{problem: {{noisy: {noisy}, {problem}}}, algorithm: {algorithm}}}");

        Assert.Contains(words, Assert.Throws<InputException>(() => Read("true")).Reason);
        Assert.False(Read("false").Pairings[0].Problem.IsNoisy);
    }

    private Problem Recording(string keys, string reply) =>
        StudyText
            .Read(
                $"problem: {{command: [sh, sim.sh, '--seed={{seed}}'], templates: deck, variables: {{x: [0, 1]}}, {keys}}}",
                ("sim.sh", $"{{ echo \"$1 $DUNLIN_SEED\"; cat deck -; }} >> '{_folder["notes"]}'; {reply}"),
                ("deck", "{x} {seed}\n")
            )
            .Pairings[0]
            .Problem;

    private string[] Notes() => File.ReadAllLines(_folder["notes"]);
}
