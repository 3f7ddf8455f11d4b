using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>The JSON Schema of a study, written from the keys that the readers allow and from the catalogues.</summary>
internal sealed class StudySchema
{
    // To an editor 50_000 is text, and so is any number in quotes.
    private const string NumberPattern = @"^\s*[-+\u2212]?[0-9_]*\.?[0-9_]+\.?([eE][-+\u2212]?[0-9]+)?\s*$";
    private const string DurationPattern =
        @"^(\s*[0-9]+(\.[0-9]+)?\s*(ms|s(ec(ond)?s?)?|m(in(ute)?s?)?|h(ours?)?|d(ays?)?))+\s*$";

    private readonly JsonObject _definitions = [];
    private readonly Dictionary<string, string> _names = [];

    private StudySchema() { }

    /// <summary>In draft 7, which editors know best.</summary>
    public static string Text()
    {
        var writer = new StudySchema();
        var study = writer.Of(StudyReader.Keys);
        study.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        study.Insert(1, "title", "A Dunlin study");
        study["oneOf"] = new JsonArray(Needs("problem"), Needs("problems"));
        study["definitions"] = writer._definitions;
        return study.ToJsonString(
                new()
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            ) + "\n";
    }

    private static JsonArray Texts(params IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    private static JsonObject Needs(string key) => new() { ["required"] = Texts(key) };

    // Problems and algorithms that take the same keys share one entry.
    private static EitherShape Problems() =>
        new([
            .. ProblemKind
                .All.Where(kind => kind != ProblemKind.Builtin)
                .Select(kind => new MappingShape([kind.Key, .. kind.Options, .. ProblemReader.CommonKeys])),
            .. Builtins
                .All.GroupBy(builtin =>
                    string.Join(' ', builtin.Options.Select(option => option.Name + option.Meaning))
                )
                .Select(alike => new MappingShape([
                    ProblemKind.Builtin.Key with
                    {
                        Shape = Shape.Choice([.. alike.Select(builtin => builtin.Name)]),
                    },
                    .. alike
                        .First()
                        .Options.Select(
                            (option, index) =>
                                alike.All(other => other.Options[index].Default == option.Default)
                                    ? option
                                    : option with
                                    {
                                        Default = "",
                                    }
                        ),
                    .. ProblemReader.CommonKeys,
                ])),
        ]);

    private static EitherShape Algorithms() =>
        new([
            Shape.Choice([.. Algorithm.All.Select(algorithm => algorithm.Name)]),
            .. Algorithm
                .All.GroupBy(algorithm =>
                    $"{algorithm.IsSwarm} {string.Join(' ', algorithm.Settings.Select(setting => setting.Name + setting.Meaning + setting.Rule))}"
                )
                .Select(alike => KeysOf([.. alike])),
        ]);

    private static MappingShape KeysOf(List<Algorithm> alike)
    {
        StudyKey[] settings = [.. alike[0].Settings.Select(KeyOf)];
        return new([
            .. AlgorithmEntry
                .Keys.Keys.Where(key => key.Name != "islands" || alike[0].IsSwarm)
                .Select(key =>
                    key.Name switch
                    {
                        "use" => key with { Shape = Shape.Choice([.. alike.Select(algorithm => algorithm.Name)]) },
                        "sweep" => key with
                        {
                            Shape = new MappingShape([
                                .. settings.Select(setting => setting with { Shape = new ListShape(setting.Shape) }),
                            ]),
                        },
                        _ => key,
                    }
                ),
            .. settings,
        ]);
    }

    private static MappingShape AllSettings() =>
        new([
            .. Algorithm
                .All.SelectMany(algorithm => algorithm.Settings)
                .DistinctBy(setting => (setting.Name, setting.Rule))
                .Select(KeyOf)
                .GroupBy(key => key.Name)
                .Select(same =>
                    same.Count() == 1
                        ? same.First()
                        : same.First() with
                        {
                            Shape = Shape.Either([.. same.Select(key => key.Shape)]),
                        }
                ),
        ]);

    private static StudyKey KeyOf(Setting setting)
    {
        var number = new ScalarShape(
            setting.Kind == SettingKind.WholeNumber ? ScalarKind.WholeNumber : ScalarKind.Number,
            setting.Min,
            setting.Max
        );
        var shape = setting.Kind switch
        {
            SettingKind.Choice => Shape.Choice(setting.Choices),
            SettingKind.Schedule => Shape.Either(number, ScheduleEntry.Curve, ScheduleEntry.Draw),
            _ => number,
        };
        return new(
            setting.Name,
            shape,
            $"{char.ToUpperInvariant(setting.Meaning[0])}{setting.Meaning[1..]}{(setting.Condition.Length > 0 ? $". Needs '{setting.Condition}'" : "")}"
        );
    }

    private static JsonObject Scalar(ScalarShape scalar)
    {
        JsonObject schema = scalar.Kind switch
        {
            ScalarKind.Text => new() { ["type"] = Texts("string", "number", "boolean") },
            ScalarKind.Flag => new() { ["enum"] = new JsonArray(true, false, "yes", "no", "on", "off") },
            ScalarKind.Duration => new() { ["type"] = "string", ["pattern"] = DurationPattern },
            _ => new()
            {
                ["type"] = Texts(scalar.Kind == ScalarKind.Number ? "number" : "integer", "string"),
                ["pattern"] = NumberPattern,
            },
        };
        if (scalar is { Min: { } min, Max: { } max })
            (schema["minimum"], schema["maximum"]) = (min, max);
        return schema;
    }

    private JsonObject Of(Shape shape) =>
        shape switch
        {
            ScalarShape scalar => Scalar(scalar),
            ChoiceShape choice => new() { ["enum"] = Texts(choice.Names) },
            ListShape { Count: { } count } list => new()
            {
                ["type"] = "array",
                ["items"] = Of(list.Item),
                ["minItems"] = count,
                ["maxItems"] = count,
            },
            ListShape list => new() { ["type"] = "array", ["items"] = Of(list.Item) },
            EitherShape either => new() { ["anyOf"] = new JsonArray([.. either.Shapes.Select(Of)]) },
            NamesShape names => new() { ["type"] = "object", ["additionalProperties"] = Of(names.Value) },
            MappingShape mapping => Mapping(mapping),
            ProblemShape => Defined("problem-entry", Of(Problems())),
            AlgorithmShape => Defined("algorithm-entry", Of(Algorithms())),
            SettingsShape => Of(AllSettings()),
            _ => throw new NotSupportedException($"the schema cannot describe {shape}"),
        };

    private JsonObject Mapping(MappingShape mapping)
    {
        JsonObject properties = [];
        foreach (var key in mapping.Keys)
        {
            var value = Of(key.Shape);
            value.Insert(
                0,
                "description",
                $"{key.Meaning}.{(key.Default.Length > 0 ? $" Default: {key.Default}." : "")}"
            );
            properties[key.Name] = Defined(key.Name, value);
        }

        JsonObject schema = new()
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["additionalProperties"] = false,
        };
        if (mapping.Keys.Any(key => key.IsRequired))
            schema["required"] = Texts(mapping.Keys.Where(key => key.IsRequired).Select(key => key.Name));
        return schema;
    }

    /// <summary>A reference to a schema, which is written out once however often it is used.</summary>
    private JsonObject Defined(string name, JsonObject schema)
    {
        var text = schema.ToJsonString();
        if (!_names.TryGetValue(text, out var unique))
        {
            _names[text] = unique = Enumerable
                .Range(1, int.MaxValue)
                .Select(number => number == 1 ? name : $"{name}-{number}")
                .First(free => !_definitions.ContainsKey(free));
            _definitions[unique] = schema;
        }

        return new() { ["$ref"] = $"#/definitions/{unique}" };
    }
}
