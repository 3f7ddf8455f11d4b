using System.Text.Json;
using System.Text.RegularExpressions;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Reads a program's reply. A failure never quotes it, because it may hold a path or a time.</summary>
internal static class Reply
{
    private static readonly Regex BareWord = new(
        @"""(?:[^""\\]|\\.)*""|[+-]?(?:nan|inf(?:inity)?|[0-9.]+d[+-]?[0-9]+)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking
    );

    /// <summary>Stands for the reply of a program that owes none.</summary>
    public static Outcome Empty { get; } = new([]);

    public static Outcome TooLong { get; } = Outcome.Failed("the reply passes the limit of 1 MB");

    public static Outcome Unreadable { get; } =
        Outcome.Failed("""the reply is neither a number nor JSON such as {"value": 1.5}""");

    /// <param name="line">A number, or a JSON object.</param>
    /// <param name="needsValue">False if the objectives are formulas, so that an object may hold outputs alone.</param>
    public static Outcome Parse(string line, bool needsValue = true)
    {
        line = line.Trim();
        if (PrintedNumber.Parse(line) is { } value)
            return value;
        try
        {
            using var document = ParseJson(line);
            var root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object)
                return Unreadable;
            var hasValues = root.TryGetProperty("value", out var values) || root.TryGetProperty("values", out values);
            var numbers = hasValues ? Numbers(values) : [];
            if (needsValue && numbers.Length == 0)
                return Unreadable;
            var hasConstraints =
                root.TryGetProperty("constraints", out var constraints) && constraints.ValueKind != JsonValueKind.Null;
            return new(numbers, hasConstraints ? Numbers(constraints) : []) { Outputs = FurtherKeys(root) };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return Unreadable;
        }
    }

    // Python, among others, writes NaN and Infinity into JSON.
    public static JsonDocument ParseJson(string text) =>
        JsonDocument.Parse(
            BareWord.Replace(text, match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\""),
            new() { AllowTrailingCommas = true }
        );

    /// <summary>The reply in a line that <c>read</c> matches, or null. Several groups are the objectives and then the constraints.</summary>
    public static Outcome? Capture(Regex read, string line, int objectives, bool needsValue)
    {
        try
        {
            if (read.Match(line) is not { Success: true } match)
                return null;
            List<string> groups =
            [
                .. match.Groups.Values.Skip(1).Where(group => group.Success).Select(group => group.Value),
            ];
            if (groups.Count <= 1)
                return Parse(groups.FirstOrDefault(match.Value), needsValue);
            var numbers = groups.ConvertAll(group => PrintedNumber.Parse(group.Trim()));
            return numbers.Contains(null) ? Unreadable : Split([.. numbers.OfType<double>()], objectives);
        }
        catch (RegexMatchTimeoutException)
        {
            return Outcome.Failed("'read' takes too long to match a line");
        }
    }

    public static Outcome Split(List<double> numbers, int objectives) =>
        new([.. numbers.Take(objectives)], [.. numbers.Skip(objectives)]);

    // JavaScript writes NaN as null.
    public static double Number(JsonElement element) =>
        element.ValueKind == JsonValueKind.Null
            ? double.NaN
            : PrintedNumber.Parse(element.ToString()) ?? throw new JsonException();

    /// <summary>What to say of a key that is nearly <c>constraints</c>, as the point would pass for feasible; or null.</summary>
    public static string? Slip(Outcome reply, IReadOnlyList<string> outputs)
    {
        if (reply.Constraints.Count > 0 || reply.Outputs.Count == 0)
            return null;
        var keys = reply.Outputs.Select(output => output.Name).Except(outputs);
        return keys.FirstOrDefault(IsNearlyConstraints) is { } key
            ? $"the key {UserText.Quote(key)} of the program's reply is ignored; did you mean 'constraints'?"
            : null;
    }

    public static bool IsNearlyConstraints(string key) =>
        key != "constraints" && Spelling.Nearest(key, ["constraints"]) is not null;

    private static double[] Numbers(JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? [.. element.EnumerateArray().Select(Number)] : [Number(element)];

    private static (string Name, double Value)[] FurtherKeys(JsonElement reply) =>
        reply.GetPropertyCount() == 1 && reply.TryGetProperty("value", out _)
            ? []
            :
            [
                .. reply
                    .EnumerateObject()
                    .Where(key => key.Name is not ("value" or "values" or "constraints"))
                    .Select(key => (key.Name, OutputOf(key.Value))),
            ];

    private static double OutputOf(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.True => 1,
            JsonValueKind.False => 0,
            JsonValueKind.Number or JsonValueKind.String => PrintedNumber.Parse(element.ToString()) ?? double.NaN,
            JsonValueKind.Array when element.GetArrayLength() == 1 => OutputOf(element[0]),
            _ => double.NaN,
        };
}
