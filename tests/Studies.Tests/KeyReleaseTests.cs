namespace Dunlin.Studies.Tests;

/// <summary>Stored trials are found by their keys, so a study's key may change only with a revision.</summary>
public class KeyReleaseTests
{
    private const string Fixture = "tests/Studies.Tests/Fixtures/keys.txt";

    private static readonly (string Name, string Text)[] Files =
    [
        ("sim.py", "print(1)\n"),
        ("mesh.dat", "1 2 3\n"),
        ("deck.in", "width = {x}\n"),
        ("known.csv", "x,value,failure\n0.5,2,\n1,,it crashed\n"),
        ("data.csv", "t,y\n0,1\n1,3\n2,5.5\n"),
    ];

    private static readonly Dictionary<string, string> Studies = new()
    {
        ["defaults"] = "problem: {builtin: sphere}",
        ["benchmark"] = """
            problem: {builtin: rastrigin, dimension: 5, shift: {seed: 7}, settings: {particles: 20}}
            algorithm: {use: hpsowm, inertia: {from: 0.9, to: 0.4}}
            stop: {iterations: 50, target: 1e-3, stall: 9, time: 90s}
            start-range: [1, 2]
            seed: 3
            """,
        ["mixed"] = """
            problem:
              formula: k * n + t + d
              goal: maximize
              variables:
                k: {min: 1e-6, max: 1, scale: log}
                n: {min: 1, max: 20, type: integer}
                t: {min: 0, max: 1, step: 0.05}
                d: {choices: [8, 12, 20]}
              constraints: [k + t <= 1, n * t = 2]
              tolerance: 0.001
              start: [[0.5, 4, 0.5, 12]]
            algorithm: de
            """,
        ["front"] = """
            problem: {objectives: [{formula: x}, {formula: x^2, goal: maximize}], variables: {x: [0, 1]}}
            algorithm: nsga-2
            """,
        ["fit"] = "problem: {fit: y = a * t + b, data: data.csv, variables: {a: [0, 5], b: [0, 5]}}",
        ["islands"] = """
            problem: {builtin: sphere, dimension: 2}
            algorithm: {use: pso-cfa, islands: {count: 3, every: 5}}
            """,
        ["program"] = "problem: {command: [python3, sim.py, '{x}', 1.0], variables: {x: [0, 1]}}",
        ["known"] = "problem: {command: [solver], variables: {x: [0, 1]}, known: known.csv}",
        ["program-with-files"] = """
            problem:
              command: [solver, deck.in]
              variables: {x: [0, 1], alloy: {choices: [steel, brass]}}
              files: [mesh.dat]
              templates: [deck.in]
              read: 'mass = (\S+)'
              timeout: 90s
              retries: 2
              constraints: [stress, x <= 0.9]
            algorithm: {use: pso-cfa, update: pipelined, surrogate: screening}
            stop: {evaluations: 100}
            """,
        ["stream"] = """
            problem: {command: [python3, sim.py], mode: stream, cache: false, timeout: 5m, variables: {x: [0, 1]}}
            algorithm: cma-es
            """,
        ["dakota"] = """
            problem:
              command: [python3, sim.py]
              mode: dakota
              retries: 1
              variables: {x: {min: 0, max: 1, count: 3}}
              objectives: [{name: mass}, {name: range, goal: maximize}]
            """,
    };

    public static TheoryData<string> Names => [.. Studies.Keys];

    [Theory, MemberData(nameof(Names))]
    public void A_study_keeps_its_key(string name)
    {
        var pairing = StudyText.Read(Studies[name], Files).Pairings[0];
        var line = $"{name} {pairing.Algorithm.Name}@{pairing.Algorithm.Revision} {pairing.Key}";
        Assert.True(
            File.ReadLines(Repository.PathOf(Fixture)).Contains(line),
            $"The key has changed, so stored trials would not be found. Only after raising a Revision may {Fixture} take the new line, beside the old one:\n{line}"
        );
    }

    [Theory]
    [InlineData("dakota", "auto")]
    [InlineData("known", "auto")]
    [InlineData("program", "auto")]
    [InlineData("program-with-files", "pso-cfa")]
    public void A_revised_costly_study_still_knows_the_key_of_its_first_revision(string name, string algorithm)
    {
        var pairing = StudyText.Read(Studies[name], Files).Pairings[0];
        Assert.Contains($"{name} {algorithm}@1 {pairing.EarlierKeys[^1]}", File.ReadLines(Repository.PathOf(Fixture)));
    }
}
