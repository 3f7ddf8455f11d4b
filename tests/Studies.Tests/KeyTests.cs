using static Dunlin.Studies.Tests.StudyText;

namespace Dunlin.Studies.Tests;

public class KeyTests
{
    private const string Base = """
        problem: {formula: x + y, variables: {x: [0, 1], y: [0, 1]}, constraints: [x = y], tolerance: 0.001}
        algorithm: {use: spso, particles: 50}
        stop: {iterations: 1000}
        seed: 1
        """;

    [Theory]
    [InlineData("seed: 1", "trials: 9 # more\nname: other")]
    [InlineData("{formula: x + y,", "{name: sum, formula: 'x + y',")]
    [InlineData("constraints: [x = y], tolerance: 0.001", "tolerance: 1e-3, constraints: [x = y]")]
    [InlineData("x: [0, 1]", "x: {max: 1.0, min: 0}")]
    [InlineData("particles: 50", "name: plain")]
    [InlineData("1000", "1e3")]
    public void The_manner_of_writing_keeps_the_key(string from, string to) =>
        Assert.Equal(Key(Base), Key(Edited(from, to)));

    [Theory]
    [InlineData("seed: 1", "seed: 2")]
    [InlineData("seed: 1", "start: [[0, 0]]")]
    [InlineData("seed: 1", "start-range: [0, 0.5]")]
    [InlineData("x + y", "x - y")]
    [InlineData("x + y", "x + y, goal: maximize")]
    [InlineData("x + y", "x + y, settings: {inertia: 0.5}")]
    [InlineData("x: [0, 1], y: [0, 1]", "y: [0, 1], x: [0, 1]")]
    [InlineData("x: [0, 1]", "x: [0, 2]")]
    [InlineData("x: [0, 1]", "x: {type: binary}")]
    [InlineData("0.001", "0.002")]
    [InlineData("spso", "hpsom")]
    [InlineData("50", "51")]
    [InlineData("iterations", "evaluations")]
    [InlineData("1000", "1000, stall: 5")]
    [InlineData("1000", "1000, target: 0")]
    [InlineData("1000", "1000, time: 5s")]
    public void Whatever_decides_a_trial_changes_the_key(string from, string to) =>
        Assert.NotEqual(Key(Base), Key(Edited(from, to)));

    [Fact]
    public void A_file_counts_by_its_content_and_not_its_name()
    {
        static string KeyWith(string name, int most) =>
            Read(
                $"problem: {{builtin: dispatch, units: {name}, demand: 5}}",
                (name, $"p_min,p_max,a,b,c,e,f\n1,{most},1,1,1,1,1\n1,9,1,1,1,1,1")
            )
                .Pairings[0]
                .Key;

        Assert.Equal(KeyWith("a.csv", 8), KeyWith("b.csv", 8));
        Assert.NotEqual(KeyWith("a.csv", 8), KeyWith("a.csv", 7));
    }

    private static string Edited(string from, string to)
    {
        Assert.Contains(from, Base);
        return Base.Replace(from, to);
    }

    private static string Key(string text) => Read(text).Pairings[0].Key;
}
