using System.Text.Json;
using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Takes start points from the <c>result.json</c> of an earlier run, which then travels with the study.</summary>
internal static class EarlierResult
{
    public const string FileName = "result.json";

    // More of the trials' bests would fill a swarm with points that have already converged. A front is spread out.
    private const int BestPoints = 10,
        FrontPoints = 100,
        MostPoints = 10_000;

    public static MappingShape Keys { get; } =
        new(
            StudyKey.Required("from", Shape.Text, "The output folder of an earlier run, or its result.json"),
            new("problem", Shape.Text, "The problem of that run", "the one of the same name, or the only one"),
            new("points", Shape.WholeNumber, "How many points to take", "10, or 100 from fronts")
        );

    public static bool IsNamedBy(StudyValue value) =>
        value.IsScalar && (value.NamesFile || value.Files.Has(InFolder(value.Written)));

    /// <summary>Reads <c>{from: DIR, problem: NAME, points: N}</c>, or the folder alone.</summary>
    public static IEnumerable<double[]> Read(StudyValue start, ProblemEntry entry)
    {
        var (from, named, limit) = start.IsMapping
            ? (
                start.Allow(Keys).Required("from"),
                start.Optional("problem"),
                (int?)start.Optional("points")?.WholeNumber(1, MostPoints)
            )
            : (start, null, null);
        var name = from.NamesFile ? from.Text() : InFolder(from.Text());
        if (!from.Files.Has(name))
            throw from.Mistake(
                $"there is no earlier result at {UserText.Quote(from.Text())}; name the output folder of a run that has ended, or its {FileName}, relative to the study file"
            );
        try
        {
            using var document = JsonDocument.Parse(from.Files.Read(name, from.Mistake).Text());
            var trials = Ranked(
                Pairings(document.RootElement, named ?? from, named?.Text() ?? entry.Name, named is not null),
                entry.Problem.Objectives[0].Goal
            );
            var fronts = trials.SelectMany(Front).ToList();
            var points = (fronts.Count > 0 ? fronts : trials)
                .Where(found => found.TryGetProperty("x", out var x) && x.ValueKind == JsonValueKind.Object)
                .Select(found => Nearest(found.GetProperty("x"), entry.Problem.Variables, from))
                .OfType<double[]>()
                .DistinctBy(point => string.Join(' ', point.Select(BitConverter.DoubleToInt64Bits)))
                .ToList();
            if (points.Count == 0)
                throw from.Mistake(
                    $"{UserText.Quote(name)} holds no point that these variables can take; let that study finish a trial, and keep the choices that it found"
                );
            return fronts.Count > 0 ? Plot.Thin(points, limit ?? FrontPoints) : points.Take(limit ?? BestPoints);
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw from.Mistake(
                $"{UserText.Quote(name)} is damaged, or is not a result of Dunlin; name the output folder of a run, or its {FileName}"
            );
        }
    }

    private static string InFolder(string folder) => $"{folder.TrimEnd('/', '\\')}/{FileName}";

    private static IEnumerable<JsonElement> Pairings(
        JsonElement root,
        StudyValue place,
        string problem,
        bool isExplicit
    )
    {
        var problems = root.GetProperty("results")
            .EnumerateArray()
            .ToLookup(pairing => pairing.GetProperty("problem").ToString());
        return problems.Contains(problem) ? problems[problem]
            : problems.Count <= 1 && !isExplicit ? problems.SelectMany(pairings => pairings)
            : throw place.Mistake(
                $"the earlier result has no problem {UserText.Quote(problem)}; name one beside 'from', as 'problem': {Spelling.Suggest(problem, problems.Select(pairings => pairings.Key))}"
            );
    }

    private static List<JsonElement> Ranked(IEnumerable<JsonElement> pairings, Goal goal) =>
        [
            .. pairings
                .SelectMany(pairing => pairing.GetProperty("trials").EnumerateArray())
                .OrderBy(trial =>
                    trial.TryGetProperty("violations", out var missed)
                        ? missed.EnumerateArray().Sum(violation => Number(violation, "by") ?? double.PositiveInfinity)
                        : 0
                )
                .ThenBy(trial =>
                    (goal == Goal.Maximize ? -Number(trial, "value") : Number(trial, "value"))
                    ?? double.PositiveInfinity
                ),
        ];

    private static IEnumerable<JsonElement> Front(JsonElement trial) =>
        trial.TryGetProperty("front", out var front) && front.ValueKind == JsonValueKind.Array
            ? front.EnumerateArray()
            : [];

    private static double? Number(JsonElement owner, string key) =>
        owner.TryGetProperty(key, out var value) && value.ValueKind == JsonValueKind.Number ? value.GetDouble() : null;

    /// <summary>The nearest point that the variables can take, or null if one of its texts is no longer a choice.</summary>
    private static double[]? Nearest(JsonElement x, IReadOnlyList<Variable> variables, StudyValue from)
    {
        var given = x.EnumerateObject().ToLookup(property => property.Name, property => property.Value);
        double[] point =
        [
            .. variables.Select(variable =>
                given.Contains(variable.Name) ? Nearest(given[variable.Name].First(), variable)
                : variable.Min == variable.Max ? variable.Min
                : throw from.Mistake(
                    $"the earlier result has no variable {UserText.Quote(variable.Name)}; use its names, or write the start points out"
                )
            ),
        ];
        return point.Any(double.IsNaN) ? null : point;
    }

    private static double Nearest(JsonElement value, Variable variable)
    {
        if (variable.Labels.Count > 0)
            return variable.Labels.ToList().IndexOf(value.ToString()) is >= 0 and var index ? index : double.NaN;
        if (value.ValueKind != JsonValueKind.Number)
            return double.NaN;
        return variable.Nearest(Math.Clamp(value.GetDouble(), variable.Min, variable.Max));
    }
}
