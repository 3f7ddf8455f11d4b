using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Dunlin.Problems;
using Dunlin.Studies;

namespace Dunlin.Cli.Tests;

/// <summary>Every study that a user is shown, by its place, and a copy of the files that they name.</summary>
public sealed partial class Showcase : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    // A study in the manual names an example's file by its name alone, or by its path in the example.
    public Showcase()
    {
        foreach (var file in Files("examples", "*"))
        {
            Copy(Repository.PathOf(file), file);
            if (Path.GetExtension(file) is not (".yaml" or ".json"))
                Copy(Repository.PathOf(file), Path.GetFileName(file));
        }

        foreach (var file in Files("examples/calculix/case", "*"))
            Copy(Repository.PathOf(file), $"case/{Path.GetFileName(file)}");
        Copy(typeof(Springs.CoilSpring).Assembly.Location, "examples/plugin/bin/Release/net10.0/Spring.dll");
    }

    /// <summary>Each block of YAML in the manual must be a whole study.</summary>
    internal static Dictionary<string, string> Studies { get; } =
        new([
            .. Files("examples", "*.yaml")
                .Select(file => KeyValuePair.Create(file, File.ReadAllText(Repository.PathOf(file)))),
            .. Files("docs", "*.md")
                .Prepend("README.md")
                .SelectMany(page =>
                    Blocks(page, "yaml").Select((block, index) => KeyValuePair.Create($"{page} #{index + 1}", block))
                ),
        ]);

    public static TheoryData<string> Places => [.. Studies.Keys];

    public void Dispose() => _folder.Dispose();

    internal static IEnumerable<string> Blocks(string page, string language) =>
        Fenced()
            .Matches(File.ReadAllText(Repository.PathOf(page)))
            .Where(block => block.Groups["language"].Value == language)
            .Select(block => block.Groups["text"].Value);

    internal static IEnumerable<string> Files(string folder, string pattern) =>
        Directory
            .GetFiles(Repository.PathOf(folder), pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'))
            .Where(path => !path.Split('/').Any(part => part is "bin" or "obj" or "results"))
            .Order(StringComparer.Ordinal);

    /// <summary>A study as an editor sees it, by YAML 1.2's rules for what is a number.</summary>
    internal static JsonNode Json(string yaml) => Json(StudyValue.Parse(yaml))!;

    /// <summary>Writes a study where the one of that place finds its files.</summary>
    internal string Write(string place, string text) =>
        _folder.Write(
            Path.Combine(
                place.StartsWith("examples/", StringComparison.Ordinal) ? Path.GetDirectoryName(place)! : "",
                "copy.yaml"
            ),
            text
        );

    internal void WriteFile(string name, string text) => _folder.Write(name, text);

    internal Study Read(string place, string text) => StudyReader.Load(Write(place, text));

    private static JsonNode? Json(StudyValue value) =>
        value switch
        {
            { IsMapping: true } => new JsonObject(
                value.Children.Select(entry => KeyValuePair.Create(entry.Key, Json(entry)))
            ),
            { IsList: true } => new JsonArray([.. value.Children.Select(Json)]),
            { IsScalar: false } => null,
            { IsQuoted: false, Written: "true" or "false" } => value.Written == "true",
            { IsQuoted: false }
                when double.TryParse(value.Written, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                    && double.IsFinite(number) => number,
            _ => value.Written,
        };

    [GeneratedRegex(@"^ *```(?<language>\w+)\n(?<text>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fenced();

    private void Copy(string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[to])!);
        File.Copy(from, _folder[to]);
    }
}
