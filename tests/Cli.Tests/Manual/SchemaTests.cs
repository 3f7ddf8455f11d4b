using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Dunlin.Engine;
using Dunlin.Problems;
using Dunlin.Studies;
using Json.Schema;

namespace Dunlin.Cli.Tests;

/// <summary>The schema and the reader must agree.</summary>
public partial class SchemaTests(Showcase showcase) : IClassFixture<Showcase>
{
    private static readonly string Text = StudySchema.Text();
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    // With the algorithms, these use every key.
    private static readonly string[] Kinds =
    [
        "{name: s, seed: 2, parallel: 4, trials: 1_000, problem: {builtin: sphere, dimension: 2}, stop: {iterations: 1, evaluations: 9, target: 0, stall: 2, time: 1h 30m}, start: [[0, 0]], start-range: [0, 1]}",
        "problems: [{builtin: sphere, name: n, dimension: 1, bounds: [-1, 1], shift: {seed: 1}, rotate: {file: one.txt}, stop: {stall: 1}, parallel: 2, start-range: [0, 1], start: {from: earlier, problem: p, points: 1}}]",
        "{problem: {builtin: dtlz2, objectives: 2, reference: [1, 1], settings: {particles: 9}}, algorithms: [nsga-2]}",
        "{problem: {builtin: zdt1}, algorithm: {use: weighted-pso, weights: fixed, weight: 0.25}}",
        "{problem: {builtin: sphere}, algorithm: {use: spso, name: a, islands: {count: 2, every: 9}, sweep: {particles: [8, 9]}, inertia: {from: 1, to: 0.5, curve: quadratic}, social: {min: 1, max: 2}}}",
        "problem: {formula: x, goal: maximize, constraints: [x = 1], tolerance: 0.1, constants: {g: 1}, variables: {x: {min: 1, max: 3, type: integer, scale: log, step: 1}, c: {choices: [a, 1], count: 2}}}",
        "problem: {objectives: [{name: a, goal: minimize, formula: x}, {formula: -x}], variables: {x: [0, 1]}}",
        "problem: {fit: time = a, data: cooling.csv, missing: skip, variables: {a: [0, 1]}, constraints: a = 1, tolerance: 1, constants: {g: 1}}",
        "problem: {command: [sh], mode: once, goal: max, files: [one.txt], templates: deck.txt, read: (.*), timeout: 9s, retries: 1, cache: no, noisy: yes, constraints: [c], variables: {x: [0, 1]}}",
        "problem: {command: sh, objectives: [{name: a, goal: maximize}], variables: {x: [0, 1]}}",
        "problem: {command: sh, outputs: {m: {read: (.*), file: m.txt, take: max}}, formula: m, constants: {g: 1}, files: [{from: one.txt, into: .}], keep: [best], variables: {x: [0, 1]}}",
        "problem: {command: sh, queue: {use: slurm, options: [--time=5], most: 9, folder: /jobs}, outputs: [m], objectives: [{formula: m}], variables: {x: [0, 1]}}",
        "problem: {command: sh, mode: dakota, dakota: {format: json, parameters-file: p, results-file: r, file-tag: true, verbatim: true, analysis-components: [a], calibration-terms: 2}, variables: {x: [0, 1]}}",
        "problem: {command: sh, variables: {x: [0, 1]}, known: {from: known.csv, problem: p}}",
        "problem: {assembly: examples/plugin/bin/Release/net10.0/Spring.dll, type: CoilSpring, files: [], costly: true, cache: false, noisy: true}",
        "problem: {builtin: dispatch, units: sinha-3, demand: 850}",
        "problem: {builtin: secure-power-flow, case: nine-bus.m, machines: machines.csv, contingencies: contingencies.csv, angle-limit: 9, duration: 1, frequency: 50, taps: none, tap-range: [1, 2], tap-step: 0}",
        "problem: {builtin: volt-var, case: nine-bus.m, taps: [[1, 4]], tap-range: [1, 2], tap-step: 0.5, shunts: [{bus: 5, min: 0, max: 9, step: 3}], shunt-steps: 2}",
        "problem: {builtin: neural-model, data: cooling.csv, inputs: [time], output: water temperature, hidden: 2, test-every: 4, weight-limit: 2}",
        "problem: {builtin: workflow, graph: film.xml, deadline: 1h, machines: cloud.csv, period: 60, boot: 1, bandwidth: 9, degradation: 0, recorded-on: 9}",
    ];

    private static IEnumerable<string> Algorithms =>
        from algorithm in Algorithm.All.Concat([
            Algorithm.Named("spso").With("surrogate", "screening").With("topology", "random"),
            Algorithm.Named("spso").With("surrogate", "inheritance"),
        ])
        let problem = algorithm.Takes == ObjectiveCount.Several
            ? "{builtin: zdt1, dimension: 2}"
            : "{formula: x, variables: {x: {type: binary}}}"
        select $"{{problem: {problem}, algorithm: {{use: {algorithm.Name}, {ListVerb.SettingsInEffect(algorithm)}}}}}";

    [Fact]
    public void It_is_a_schema() => Assert.True(MetaSchemas.Draft7.Evaluate(JsonElement.Parse(Text)).IsValid);

    [Fact]
    public void Every_study_that_is_shown_or_shipped_is_valid() =>
        Assert.All(
            [
                .. Showcase.Studies.Values,
                .. Paper.All.Select(paper => Resources.Text($"{paper.Name}.yaml")),
                InitVerb.Starter,
                .. Algorithm.All.Select(algorithm => $"{{problem: {{builtin: sphere}}, algorithm: {algorithm.Name}}}"),
                .. Builtins
                    .All.Where(builtin => !builtin.Options.Any(option => option.IsRequired))
                    .Select(builtin => $"problem: {{builtin: {builtin.Name}}}"),
            ],
            study => Assert.True(IsValid(Showcase.Json(study)))
        );

    [Fact]
    public void Its_keys_are_those_that_the_readers_ask_for()
    {
        var code = Showcase
            .Files("src/Problems", "*.cs")
            .Concat(Showcase.Files("src/Studies/Reading", "*.cs"))
            .Select(file => File.ReadAllText(Repository.PathOf(file)));
        string[] asked =
        [
            .. code.SelectMany(text => AskedFor().Matches(text)).Select(match => match.Groups[1].Value),
            .. Algorithm.All.SelectMany(algorithm => algorithm.Settings).Select(setting => setting.Name),
            // No literal names these: two are plurals, and a shift's file is whatever is not its seed.
            "problems",
            "algorithms",
            "file",
        ];
        Assert.Equal(asked.Distinct().Order(), KeysOfSchema());
    }

    [Fact]
    public void Both_take_every_key_and_refuse_it_misspelt_or_of_the_wrong_type()
    {
        showcase.WriteFile("one.txt", "1");
        showcase.WriteFile("deck.txt", "{x}");
        showcase.WriteFile("known.csv", "problem,x,value\np,0,1");
        showcase.WriteFile("cloud.csv", "name,capacity,price\nsmall,1,1");
        showcase.WriteFile(
            "earlier/result.json",
            """{"results": [{"problem": "p", "trials": [{"value": 0, "x": {"x1": 0}}]}]}"""
        );
        var tried = new HashSet<(string Place, string Key)>();
        foreach (var study in Kinds.Concat(Algorithms).Select(Showcase.Json))
        {
            Assert.Equal((study, null, true), (study, Refusal(study), IsValid(study)));
            foreach (
                var (owner, key) in Entries(study)
                    .Where(entry =>
                        entry.Owner.Parent is null
                        || entry.Owner.Parent is JsonArray
                        || entry.Owner.GetPropertyName() is not ("variables" or "constants" or "outputs")
                    )
                    .ToList()
            )
            {
                if (!tried.Add(($"{owner.GetPath()} {(owner.ContainsKey("use") ? "" : owner.First())}", key)))
                    continue;
                var (place, value) = (owner.IndexOf(key), owner[key]!);
                var isNumber = value.GetValueKind() == JsonValueKind.Number;
                (string, string)[] slips =
                [
                    ($"{key}z", value.ToJsonString()),
                    (key, "[[[{}]]]"),
                    (key, "null"),
                    .. isNumber ? [(key, "\"many\"")] : Array.Empty<(string, string)>(),
                ];
                foreach (var (name, wrong) in slips)
                {
                    owner.SetAt(place, name, JsonNode.Parse(wrong));

                    // Under 'start' any name may be a variable's, and any scalar its value.
                    var isAPoint =
                        owner.GetPath().EndsWith(".start", StringComparison.Ordinal)
                        && wrong is not ("null" or "[[[{}]]]");
                    Assert.True(Refusal(study) is not null, $"the reader takes {study.ToJsonString()}");
                    Assert.True(isAPoint || !IsValid(study), $"the schema takes {study.ToJsonString()}");
                }

                owner.SetAt(place, key, value);
            }
        }

        Assert.Empty(KeysOfSchema().Except(tried.Select(entry => entry.Key)));
    }

    [Theory]
    [InlineData("trials: 2")]
    [InlineData("{problem: {builtin: sphere}, problems: [{builtin: step}]}")]
    [InlineData("problem: {builtin: sphear}")]
    [InlineData("{problem: {builtin: sphere}, parallel: 0}")]
    [InlineData("problem: {builtin: sphere, noisy: true}")]
    [InlineData("problem: {builtin: sphere, demand: 850}")]
    [InlineData("problem: {builtin: dispatch, demand: 850}")]
    [InlineData("problem: {builtin: sphere, dimension: 2.5}")]
    [InlineData("problem: {formula: x, variables: {x: [0, 1, 2]}}")]
    [InlineData("{problem: {builtin: sphere}, stop: {time: 90}}")]
    [InlineData("{problem: {builtin: sphere}, algorithm: {use: de, inertia: 1}}")]
    [InlineData("{problem: {builtin: sphere}, algorithm: {use: de, islands: {count: 2}}}")]
    [InlineData("{problem: {builtin: sphere}, algorithm: {use: spso, particles: 2e6}}")]
    [InlineData("{problem: {builtin: sphere}, algorithm: {use: spso, topology: rung}}")]
    public void Both_refuse_what_belongs_elsewhere(string study) =>
        Assert.Equal((true, false), (Refusal(Showcase.Json(study)) is not null, IsValid(Showcase.Json(study))));

    private static bool IsValid(JsonNode study) => Schema.Evaluate(JsonSerializer.SerializeToElement(study)).IsValid;

    private static IEnumerable<string> KeysOfSchema() =>
        Entries(JsonNode.Parse(Text))
            .Where(entry => entry.Key == "properties")
            .SelectMany(entry => entry.Owner[entry.Key]!.AsObject().Select(property => property.Key))
            .Distinct()
            .Order();

    private static IEnumerable<(JsonObject Owner, string Key)> Entries(JsonNode? node) =>
        node switch
        {
            JsonObject mapping => mapping.SelectMany(entry => Entries(entry.Value).Prepend((mapping, entry.Key))),
            JsonArray list => list.SelectMany(Entries),
            _ => [],
        };

    [GeneratedRegex("""(?:\.Optional\(|(?<!StudyKey)\.Required\(|TableOf\(|Listed\(root, )"([a-z-]+)["]""")]
    private static partial Regex AskedFor();

    private string? Refusal(JsonNode study)
    {
        try
        {
            showcase.Read("", study.ToJsonString());
            return null;
        }
        catch (InputException mistake)
        {
            return mistake.Message;
        }
    }
}
