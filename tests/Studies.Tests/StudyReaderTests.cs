using System.Text.RegularExpressions;
using CsCheck;
using Dunlin.Engine;
using Dunlin.Problems;
using static Dunlin.Studies.Tests.StudyText;

namespace Dunlin.Studies.Tests;

public class StudyReaderTests
{
    [Fact]
    public void The_smallest_study_gets_the_defaults()
    {
        var study = Read(Sphere);
        var pairing = Assert.Single(study.Pairings);
        Assert.Equal(
            ("study", 1L, 1, "sphere", "auto"),
            (study.Name, study.Seed, study.Trials, pairing.ProblemName, pairing.AlgorithmName)
        );
    }

    [Theory]
    [InlineData(2, "{}", 50_000L)]
    [InlineData(30, "{}", 300_000L)]
    [InlineData(500, "{}", 2_000_000L)]
    [InlineData(30, "{target: 0}", 3_000_000L)]
    [InlineData(30, "{target: 0, time: 1h}", null)]
    [InlineData(30, "{iterations: 0}", null)]
    public void A_trial_that_might_never_end_gets_a_budget(int dimension, string stop, long? evaluations) =>
        Assert.Equal(
            evaluations,
            Read($"problem: {{builtin: sphere, dimension: {dimension}}}\nstop: {stop}")
                .Pairings[0]
                .Options.Stop.Evaluations
        );

    [Fact]
    public void A_problem_replaces_stop_rules_one_by_one_and_an_algorithm_keeps_its_own_settings()
    {
        var pairings = Read(
            """
            problems:
              - {builtin: sphere, stop: {iterations: 5, time: 2m}, settings: {particles: 7, shape: 3}}
              - {builtin: ackley}
            algorithms: [spso, {use: hpsowm, name: own, particles: 9, inertia: {from: 0.8, to: 0.3}}]
            stop: {iterations: 1e3, target: -1}
            """
        ).Pairings;
        Assert.Equal(
            ["sphere spso 7", "sphere own 9", "ackley spso 50", "ackley own 9"],
            pairings.Select(pairing =>
                $"{pairing.ProblemName} {pairing.AlgorithmName} {pairing.Algorithm.WholeNumber("particles")}"
            )
        );
        Assert.Equal(
            (3, Schedule.Linear(0.8, 0.3)),
            (pairings[1].Algorithm.Number("shape"), pairings[1].Algorithm.Schedule("inertia"))
        );
        Assert.Equal(
            (new StopRule { Iterations = 5, Target = -1 }, TimeSpan.FromMinutes(2)),
            (pairings[0].Options.Stop, pairings[0].Time)
        );
        Assert.Equal(
            (new StopRule { Iterations = 1000, Target = -1 }, null),
            (pairings[2].Options.Stop, pairings[2].Time)
        );
    }

    [Fact]
    public void Every_kind_of_variable_is_read_with_its_start()
    {
        var pairing = Read(
            WithVariables(
                """
                n: {min: 0.5, max: 9, type: integer}, t: {min: 0, max: 1, step: 0.1}, k: {min: 1, max: 100, scale: log},
                    b: {type: binary, count: 2}, d: {choices: [12, 8]}, m: {choices: [steel, 316]}
                """
            ) + "  start: [[0, 1, 0.3, 10, 0, 1, 8, 316]]\n  start-range: [1, 2]"
        ).Pairings[0];
        Assert.Equal(
            [
                ("x", 0, 1, 0, false),
                ("n", 1, 9, 1, false),
                ("t", 0, 1, 0.1, false),
                ("k", 1, 100, 0, true),
                ("b1", 0, 1, 1, false),
                ("b2", 0, 1, 1, false),
                ("d", 8, 12, 0, false),
                ("m", 0, 1, 0, false),
            ],
            pairing.Problem.Variables.Select(variable =>
                (variable.Name, variable.Min, variable.Max, variable.Step, variable.IsLogarithmic)
            )
        );
        Assert.Equal(["steel", "316"], pairing.Problem.Variables[^1].Labels);
        Assert.Equal([0, 1, 0.3, 10, 0, 1, 8, 1], Assert.Single(pairing.Options.Start));
        Assert.Equal((1, 2), pairing.Options.StartRange);
    }

    [Theory]
    [InlineData("# nothing", 1, "the study is empty")]
    [InlineData("trials: 2", 1, "needs a 'problem'")]
    [InlineData("problem:\n  builtin: rastrigen", 2, "did you mean 'rastrigin'?")]
    [InlineData("problem:\n  bultin: sphere", 2, "did you mean 'builtin'?")]
    [InlineData("problem:\n  builtin: sphere\n  dimensions: 3", 3, "did you mean 'dimension'?")]
    [InlineData("problem:\n  builtin: sphere\n  formula: x", 3, "cannot have both")]
    [InlineData("problem:\n  formula: x\nvariables: {x: [0, 1]}", 3, "indent it under 'problem'")]
    [InlineData(
        "problem:\n  formula: width\n  variables:\n    width: [3, 1]",
        4,
        "'width' (3) is above its maximum (1)"
    )]
    [InlineData(
        "problem:\n  variables: {x: [0, 1]}\n  objectives: [{name: a, formula: x}, {name: b, formula: -x}]\nalgorithm: de",
        4,
        "the problem has 2; use one of auto"
    )]
    [InlineData(
        "problems:\n- builtin: sphere\n- builtin: sphere",
        3,
        "two problems are named 'sphere' (the first on line 2)"
    )]
    [InlineData(Sphere + "problems: []", 2, "both 'problem' and 'problems'")]
    [InlineData(Sphere + "trails: 5", 2, "did you mean 'trials'?")]
    [InlineData(Sphere + "trials: 0", 2, "from 1 to 1,000,000, but is '0'")]
    [InlineData(Sphere + "trials: 600_000\nalgorithms: [spso, hpsom]", 2, "limit of 1,000,000")]
    [InlineData(Sphere + "stop: {iterations:5}", 2, "put a space after the colon")]
    [InlineData(Sphere + "stop: {time: 90}", 2, "with its unit")]
    [InlineData(Sphere + "algorithms: []", 2, "at least one algorithm")]
    [InlineData(Sphere + "algorithms: [spso, SPSO]", 2, "two algorithms are named 'spso'")]
    [InlineData(Sphere + "algorithm: hpsown", 2, "did you mean 'hpsowm'?")]
    [InlineData(Sphere + "algorithm:\n  use: spso\n  particles: 2e6", 4, "from 1 to 1,000,000, but is 2000000")]
    [InlineData(
        Sphere + "algorithm:\n  use: spso\n  shape: 2",
        4,
        "no effect on 'spso'; remove it, or set 'mutation: wavelet'"
    )]
    [InlineData("algorithm: spso\nproblem: {builtin: sphere, settings: {shape: 2}}", 2, "no effect on any")]
    [InlineData(
        "problem: {builtin: sphere, dimension: 1e5}\nalgorithm: {use: spso, particles: 1e6}",
        2,
        "memory limit"
    )]
    [InlineData(Sphere + "start: [{x1: 0}]", 2, "needs 'x2'")]
    [InlineData(Sphere + "start: [[0, 1e9]]", 2, "'x2' must be from")]
    [InlineData(Sphere + "start-range: [1e8, 1e9]", 2, "outside the bounds of 'x1'")]
    public void A_mistake_is_located_and_explained(string text, int line, string words)
    {
        var message = Assert.Throws<InputException>(() => Read(text)).Message;
        Assert.StartsWith($"study.yaml:{line}: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("y: [0,5, 1,5]", "write decimals with a point")]
    [InlineData("y: {min: 0}", "needs 'max'")]
    [InlineData("y: {min: 0, max: 1, scale: log}", "minimum above 0")]
    [InlineData("y: {min: 0, max: 9, type: integer, step: 0.5}", "'step' must be a whole number")]
    [InlineData("y: {min: 0, max: 1, type: int}", "did you mean 'integer'?")]
    [InlineData("y: {type: binary, max: 2}", "takes no 'max'")]
    [InlineData("y: {choices: [1, 1.0]}", "twice")]
    [InlineData("y: {choices: []}", "no choices")]
    [InlineData("y: {type: binary, count: 2}, y2: [0, 1]", "two variables are named 'y2'")]
    [InlineData("y: {type: binary, count: 100_000}", "limit of 100,000 variables")]
    public void A_bad_variable_is_explained(string variables, string words) =>
        A_mistake_is_located_and_explained(WithVariables(variables), 3, words);

    [Theory]
    [InlineData("wavelets 2.1", "wavelets-2.1")]
    [InlineData("../../up", "up")]
    [InlineData("..", "study")]
    [InlineData("Süd: a/b", "Süd--a-b")]
    [InlineData("nul.txt", "study-nul.txt")]
    public void A_name_becomes_one_safe_folder(string name, string folder) =>
        Assert.Equal(folder, Read($"{Sphere}name: '{name}'").FolderName);

    [Theory]
    [InlineData("dispatch", 250)]
    [InlineData("formula", 5)]
    [InlineData("pareto", 1)]
    public void An_example_is_the_same_study_after_travelling(string name, int trials)
    {
        var study = StudyReader.Load(Repository.PathOf($"examples/{name}.yaml"));
        var travelled = StudyReader.Read(study.Source);
        Assert.Equal((name, trials), (travelled.Name, travelled.TotalTrials));
        Assert.Equal(study.Pairings.Select(pairing => pairing.Key), travelled.Pairings.Select(pairing => pairing.Key));
    }

    [Fact]
    public void Problems_share_one_limit_on_variables() =>
        A_mistake_is_located_and_explained(
            "problems:\n" + string.Concat(Enumerable.Repeat("- {builtin: sphere, dimension: 1e5}\n", 1000)),
            12,
            "1,000,000 variables in all"
        );

    [Fact]
    public void Any_edit_gives_a_study_that_starts_or_a_located_mistake()
    {
        var tokens = Regex.Split(
            """
            name: all
            seed: 3
            problems:
              - {builtin: sphere, dimension: 2, bounds: [-1, 1], shift: {seed: 1}, start: [[0, 0]], start-range: [0, 1], settings: {particles: 4}}
              - {builtin: dispatch, units: sinha-3, demand: 850}
              - formula: x + n
                goal: maximize
                constraints: [x <= 1]
                variables: {x: {min: 1, max: 2, scale: log}, n: {min: 0, max: 4, step: 2}, c: {choices: [a, b]}}
                start: {x: 1, n: 2, c: a}
            algorithms: [spso, {use: hpsowm, inertia: {from: 1, to: 0}, shape: 2}]
            stop: {iterations: 1, evaluations: 9, target: 0, stall: 2, time: 1s}
            """,
            @"([\w.-]+)"
        );
        Assert.Equal(6, Read(string.Concat(tokens)).Pairings.Count);
        var replacement = Gen.Frequency(
            (1, Gen.OneOf(tokens)),
            (
                1,
                Gen.OneOf(
                    "",
                    "~",
                    "[]",
                    "{}",
                    "[[]]",
                    "-1",
                    "0",
                    "0.5",
                    "1e300",
                    "1e-320",
                    ".nan",
                    "' '",
                    "\"\\0\"",
                    "2147483648"
                )
            )
        );
        Gen.Select(Gen.Int[0, tokens.Length - 1], replacement)
            .Array[1, 2]
            .Select(edits =>
                string.Concat(
                    tokens.Select((token, index) => edits.FirstOrDefault(edit => edit.Item1 == index).Item2 ?? token)
                )
            )
            .ForSamples(3000, text =>
            {
                try
                {
                    Assert.All(Read(text).Pairings, pairing =>
                        Assert.False(new Search(pairing.Problem, pairing.Algorithm, pairing.Options).IsFinished)
                    );
                }
                catch (InputException mistake)
                {
                    Assert.InRange(mistake.Line, 1, text.Split('\n').Length);
                }
            });
    }
}
