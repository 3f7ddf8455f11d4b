using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies.Tests;

/// <summary>The plug-in is a second copy of this assembly, so it has real dependencies beside it.</summary>
public class PluginTests
{
    [Fact]
    public void A_plugin_travels_with_its_dependencies_and_its_exceptions_are_failures()
    {
        var study = Load(nameof(Touchy));
        Assert.True(study.LoadsPlugins);
        Assert.DoesNotContain(study.Source.Files.Keys, name =>
            name.EndsWith("Dunlin.Engine.dll", StringComparison.Ordinal)
        );
        Assert.Contains(
            "--allow-programs",
            Assert.Throws<InputException>(() => StudyReader.Read(study.Source)).Message
        );

        var travelled = StudyReader.Read(study.Source, mayLoadPlugins: true).Pairings[0];
        Assert.Equal(study.Pairings[0].Key, travelled.Key);
        Assert.True(travelled.Problem.IsCostly);
        var outcomes = travelled.Problem.Evaluate(
            [
                [1],
                [-1],
            ],
            noiseKey: 0
        );
        Assert.Equal([1], outcomes[0].Values);
        Assert.Equal("the plug-in threw InvalidOperationException: below zero", outcomes[1].Failure);

        var changed = study.Source.Files.ToDictionary(
            file => file.Key,
            file => file.Key.EndsWith("CsCheck.dll", StringComparison.Ordinal) ? [.. file.Value, 0] : file.Value
        );
        Assert.NotEqual(
            travelled.Key,
            StudyReader.Read(study.Source with { Files = changed }, mayLoadPlugins: true).Pairings[0].Key
        );
    }

    [Theory]
    [InlineData("Tuchy", "did you mean 'Touchy'?")]
    [InlineData(nameof(PluginTests), "derive it from Dunlin.Engine.Problem")]
    [InlineData(nameof(Needy), "a public constructor that takes no arguments")]
    [InlineData(nameof(Broken), "threw ArgumentException: the minimum of 'x'")]
    public void A_wrong_class_is_explained(string type, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load(type)).Message);

    [Fact]
    public void Only_a_noisy_plugin_gets_the_seed_and_it_must_be_costly()
    {
        var noisy = Load(nameof(Seeded), "noisy: true").Pairings[0].Problem;
        Assert.Equal([7], noisy.Evaluate([1], seed: 7).Values);
        Assert.StartsWith("it gave 2 objective and 0 constraint values", noisy.Evaluate([0], seed: 7).Failure);
        Assert.Equal([-1], Load(nameof(Seeded)).Pairings[0].Problem.Evaluate([1], seed: 7).Values);
        Assert.Contains(
            "only a costly plug-in can be noisy",
            Assert.Throws<InputException>(() => Load(nameof(Seeded), "noisy: true, costly: false")).Message
        );
    }

    private static Study Load(string type, string keys = "")
    {
        using var folder = new TemporaryFolder();
        return StudyReader.Load(
            folder.Write(
                "study.yaml",
                $"problem: {{assembly: '{typeof(PluginTests).Assembly.Location}', type: {type}, {keys}}}"
            )
        );
    }

    public class Needy(double max) : Problem([Variable.Continuous("x", -1, max)])
    {
        // It gives 1 where its dependency is the copy that travelled.
        public override Outcome Evaluate(ReadOnlySpan<double> point) =>
            point[0] < 0 ? throw new InvalidOperationException("below zero")
            : typeof(CsCheck.PCG).Assembly.IsCollectible ? 1
            : 0;
    }

    public sealed class Seeded() : Problem([Variable.Continuous("x", 0, 1)])
    {
        public override Outcome Evaluate(ReadOnlySpan<double> point) => -1;

        public override Outcome Evaluate(ReadOnlySpan<double> point, int seed) =>
            point[0] > 0 ? seed : new Outcome([1, 2]);
    }

    public sealed class Touchy() : Needy(1);

    public sealed class Broken() : Needy(-2);
}
