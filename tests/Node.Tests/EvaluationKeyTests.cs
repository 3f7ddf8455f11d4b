using System.Text;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node.Tests;

/// <summary>An outcome must be found again after every edit that cannot change it, and after no other.</summary>
public sealed class EvaluationKeyTests
{
    private const string Usual =
        "command: [sh, sim.sh, '{x}'], templates: [deck], variables: {x: [0, 1], alloy: {choices: [steel, tin]}}";

    [Fact]
    public void The_keys_of_format_2_never_change()
    {
        var (trial, evaluation) = Ask(Usual);
        Assert.Equal("8358c358b5dc6f85e61eba012ee5c508", trial.Simulator);
        Assert.Equal(3758352172290832680, trial.Id());
        Assert.Equal("cefa25a3f2fced5e47fc90e91ec181d1", Convert.ToHexStringLower(trial.KeyOf(evaluation).Span));
        trial.SharesOutcomes = false;
        Assert.Equal("1d4951c3f5a9bdcb50906d4f001be1dd", Convert.ToHexStringLower(trial.KeyOf(evaluation).Span));
    }

    [Theory]
    [InlineData("[0, 1]", "{min: 0, max: 9, step: 0.5}", true)]
    [InlineData("[steel, tin]", "[tin, lead, steel]", true)]
    [InlineData("x: [0, 1], alloy: {choices: [steel, tin]}", "alloy: {choices: [steel, tin]}, x: [0, 1]", true)]
    [InlineData("templates:", "mode: once, timeout: 1h, retries: 3, goal: maximize, name: other, templates:", true)]
    [InlineData("templates:", "constraints: [stress, x <= 1], templates:", true)]
    [InlineData("'{x}'", "'{x}', --fine", false)]
    [InlineData("templates:", "noisy: false, parallel: 9, templates:", true)]
    [InlineData("templates:", "noisy: true, templates:", false)]
    [InlineData("templates:", "files:", false)]
    [InlineData("templates:", "files: [mesh], templates:", false)]
    [InlineData("templates:", "read: 'f = (.*)', templates:", false)]
    [InlineData("templates:", "mode: dakota, templates:", false)]
    [InlineData("templates:", "objectives: [{name: a}, {name: b}], templates:", false)]
    public void An_edit_keeps_the_key_only_if_it_cannot_change_the_outcome(string before, string after, bool isKept) =>
        Assert.Equal(isKept, Key(Usual) == Key(Usual.Replace(before, after, StringComparison.Ordinal)));

    [Fact]
    public void A_dakota_driver_is_another_simulator_when_its_variables_change_places()
    {
        const string Driver = "command: [sh, sim.sh], mode: dakota, variables: ";
        Assert.NotEqual(Key(Driver + "{x: [0, 1], y: [0, 1]}"), Key(Driver + "{y: [0, 1], x: [0, 1]}"));
    }

    [Fact]
    public void The_seed_is_part_of_a_noisy_points_key()
    {
        var (trial, evaluation) = Ask($"noisy: true, {Usual}");
        evaluation.Point.Seed = 5;
        var key = trial.KeyOf(evaluation);
        Assert.Equal("40a7fc9acb8babfbf2bd408226bb0f40", Convert.ToHexStringLower(key.Span));
        evaluation.Point.Seed = 6;
        Assert.NotEqual(key, trial.KeyOf(evaluation));
    }

    private static string Key(string problem)
    {
        var (trial, evaluation) = Ask(problem);
        return trial.KeyOf(evaluation).ToBase64();
    }

    /// <summary>The point at which each number is 0.5 and the alloy is tin.</summary>
    private static (TrialName, Evaluation) Ask(string problem)
    {
        var files = new[] { "sim.sh", "deck", "mesh" }.ToDictionary(
            name => name,
            name => Encoding.UTF8.GetBytes($"{name} {{x}}")
        );
        var study = StudyReader.Read(new("study.yaml", $"problem: {{{problem}}}", files));
        var pairing = study.Pairings[0];
        var point = pairing.Problem.Variables.Select(variable =>
            variable.Labels.Count > 0 ? variable.Labels.ToList().IndexOf("tin") : 0.5
        );
        var trial = EvaluationKeys.NameOf(
            new()
            {
                Study = "local",
                Key = "k",
                Trial = 1,
            },
            study,
            pairing
        );
        return (trial, new() { Number = 3, Point = EvaluationCodec.For(pairing.Problem).Encode([.. point]) });
    }
}
