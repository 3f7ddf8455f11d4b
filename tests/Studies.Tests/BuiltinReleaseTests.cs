using Dunlin.Engine;
using Dunlin.Problems;
using static System.FormattableString;

namespace Dunlin.Studies.Tests;

/// <summary>A stored trial is reused while its problem's revision stands, so the outcomes of a revision must stand too.</summary>
public class BuiltinReleaseTests
{
    private const string Fixture = "tests/Studies.Tests/Fixtures/builtins.txt";

    private static readonly (string Name, string Text)[] Files =
    [
        ("data.csv", "a,b,y\n0,1,2\n1,3,1\n2,2,5\n3,7,4\n4,4,9\n5,9,7\n6,5,14\n7,8,12\n8,6,20\n9,0,25\n"),
        (
            "graph.xml",
            """
            <adag xmlns="http://pegasus.isi.edu/schema/DAX" version="2.1" name="diamond">
              <job id="a" runtime="120"><uses file="raw" link="output" size="800000000"/></job>
              <job id="b" runtime="900"><uses file="raw" link="input"/><uses file="left" link="output" size="5000000"/></job>
              <job id="c" runtime="4000"><uses file="raw" link="input"/><uses file="right" link="output" size="90000000"/></job>
              <job id="d" runtime="60"><uses file="left" link="input"/><uses file="right" link="input"/></job>
              <child ref="b"><parent ref="a"/></child>
              <child ref="c"><parent ref="a"/></child>
              <child ref="d"><parent ref="b"/><parent ref="c"/></child>
            </adag>
            """
        ),
    ];

    public static TheoryData<string> Names => [.. Builtins.All.Select(builtin => builtin.Name)];

    [Theory, MemberData(nameof(Names))]
    public void A_builtin_problem_keeps_its_outcomes_until_its_revision_is_raised(string name)
    {
        var problems = OptionsOf(name)
            .Select(options => StudyText.Read($"problem: {{builtin: {name}, {options}}}", Files).Pairings[0].Problem)
            .ToList();
        var line = Invariant($"{name}@{problems[0].Revision} {Digest.Of(problems.SelectMany(NumbersOf))}");
        Assert.True(
            File.ReadLines(Repository.PathOf(Fixture)).Contains(line),
            $"This problem is new, or its outcomes have changed. If a change is meant, raise its Revision. Put its new line in {Fixture}:\n{line}"
        );
    }

    private static string[] OptionsOf(string name) =>
        name switch
        {
            "rastrigin" or "schwefel-2.26" => ["", "dimension: 7, shift: {seed: 7}, rotate: {seed: 8}"],
            "dispatch" =>
            [
                "units: sinha-3, demand: 850",
                "units: sinha-13, demand: 1800",
                "units: sinha-40, demand: 10500",
            ],
            "secure-power-flow" or "volt-var" => ["case: new-england-39"],
            "neural-model" => ["data: data.csv, output: y"],
            "workflow" => ["graph: graph.xml, deadline: 1h"],
            _ => [""],
        };

    private static IEnumerable<double> NumbersOf(Problem problem)
    {
        var points = PointsOf(problem);
        var outcomes = problem.Evaluate(points, noiseKey: 1);
        return
        [
            .. problem.Objectives.Select(objective => objective.Sign),
            .. problem.Constraints.SelectMany(constraint =>
                new[] { constraint.Tolerance, constraint.IsEquality ? 1 : 0 }
            ),
            .. points.SelectMany(point => point),
            .. outcomes.SelectMany(outcome => outcome.Values.Concat(outcome.Constraints)),
        ];
    }

    // A grid has no power flow at most points of its box, so half of the points lie near how it is operated.
    private static List<double[]> PointsOf(Problem problem)
    {
        var random = new RandomStream(1);
        var usual = problem.KnownPoints is [var first, ..]
            ? first
            : [.. problem.Variables.Select(variable => (variable.Min + variable.Max) / 2)];
        double[] Draw(double reach) =>
            [
                .. problem.Variables.Zip(usual, (variable, from) =>
                    variable.Nearest(from + (reach * (random.Uniform(variable.Min, variable.Max) - from)))
                ),
            ];

        return
        [
            .. problem.KnownPoints.Select(point => point.ToArray()),
            .. Enumerable.Range(0, 16).Select(index => Draw(reach: index % 2 == 0 ? 1 : 0.05)),
        ];
    }
}
