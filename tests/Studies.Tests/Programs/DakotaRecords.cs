using System.Text.Json;

namespace Dunlin.Studies.Tests;

/// <summary>What Dakota 6.16 wrote and read, for the input files beside the records.</summary>
internal static class DakotaRecords
{
    public const string Failure = "failure";
    public const string Refused = "refused";

    private static readonly string Folder = Repository.PathOf("tests/Studies.Tests/Fixtures/dakota");

    /// <summary>The names of the input files for which a parameters file is recorded.</summary>
    public static IEnumerable<string> Inputs =>
        Directory.GetFiles(Folder, "*.params").Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    /// <summary>By the text of a results file: its two values, <see cref="Failure"/> or <see cref="Refused"/>.</summary>
    public static IReadOnlyDictionary<string, string> Readings { get; } =
        File.ReadLines(Path.Combine(Folder, "results.txt"))
            .Where(line => !line.StartsWith('#'))
            .ToDictionary(
                line => JsonSerializer.Deserialize<string>(line[line.IndexOf('"')..])!,
                line => line[..line.IndexOf('"')].Trim()
            );

    public static string InputPath(string name) => Path.Combine(Folder, $"{name}.in");

    public static string Parameters(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.params"));
}
