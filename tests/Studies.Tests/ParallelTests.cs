using Dunlin.Problems;
using static Dunlin.Studies.Tests.StudyText;

namespace Dunlin.Studies.Tests;

public class ParallelTests
{
    private const string Program = "command: [sim], variables: {x: [0, 1]}";

    [Fact]
    public void A_problems_number_replaces_the_studys()
    {
        var study = Read(
            $"parallel: 8\nproblems: [{{{Program}}}, {{name: b, parallel: 1e2, {Program}}}, {{builtin: sphere}}]"
        );
        Assert.Equal([8, 100, 8], study.Pairings.Select(pairing => pairing.Options.Parallel));
        Assert.Null(Read(Sphere).Pairings[0].Options.Parallel);
    }

    [Fact]
    public void It_names_a_trial_only_when_it_is_given_and_wherever_it_stands()
    {
        static Pairing With(string study, string problem) =>
            Read($"{study}\nalgorithm: pso-cfa\nproblem: {{{problem} {Program}}}").Pairings[0];

        var plain = With("", "");
        var four = With("parallel: 4", "");
        Assert.Equal("2431842606939906eb06bfc0b70e4c49", plain.Key);
        Assert.NotEqual(plain.Key, four.Key);
        Assert.NotEqual(four.Key, With("parallel: 5", "").Key);
        Assert.Equal(four.Key, With("parallel: 9", "parallel: 4,").Key);
        Assert.Equal(plain.Simulator!.Id, four.Simulator!.Id);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("10001")]
    [InlineData("2.5")]
    [InlineData("auto")]
    [InlineData("true")]
    public void A_bad_number_is_refused_even_where_the_problem_replaces_it(string number)
    {
        var mistake = Assert.Throws<InputException>(() =>
            Read($"problem: {{parallel: 2, {Program}}}\nparallel: {number}")
        );
        Assert.Contains("'parallel' must be a whole number from 1 to 10,000", mistake.Reason);
        Assert.Equal(2, mistake.Line);
    }
}
