using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Reads a program's reply. A failure never quotes it, because it may hold a path or a time.</summary>
internal static partial class Reply
{
    private static readonly Regex BareWord = new(
        @"""(?:[^""\\]|\\.)*""|[+-]?(?:nan|inf(?:inity)?|[0-9.]+d[+-]?[0-9]+)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking
    );

    public static Outcome TooLong { get; } = Outcome.Failed("the reply passes the limit of 1 MB");

    public static Outcome Unreadable { get; } =
        Outcome.Failed("""the reply is neither a number nor JSON such as {"value": 1.5}""");

    public static Outcome Parse(string line)
    {
        line = line.Trim();
        if (Number(line) is { } value)
            return value;
        try
        {
            // Python, among others, writes NaN and Infinity into JSON.
            using var document = JsonDocument.Parse(
                BareWord.Replace(line, match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\""),
                new() { AllowTrailingCommas = true }
            );
            var root = document.RootElement;
            if (
                root.ValueKind != JsonValueKind.Object
                || !(root.TryGetProperty("value", out var values) || root.TryGetProperty("values", out values))
            )
                return Unreadable;
            var hasConstraints =
                root.TryGetProperty("constraints", out var constraints) && constraints.ValueKind != JsonValueKind.Null;
            return Numbers(values) is [_, ..] numbers
                ? new(numbers, hasConstraints ? Numbers(constraints) : [])
                : Unreadable;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return Unreadable;
        }
    }

    /// <summary>The reply in a line that <c>read</c> matches, or null. Several groups are the objectives and then the constraints.</summary>
    public static Outcome? Capture(Regex read, string line, int objectives)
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
                return Parse(groups.FirstOrDefault(match.Value));
            var numbers = groups.ConvertAll(group => Number(group.Trim()));
            return numbers.Contains(null) ? Unreadable : Split([.. numbers.OfType<double>()], objectives);
        }
        catch (RegexMatchTimeoutException)
        {
            return Outcome.Failed("'read' takes too long to match a line");
        }
    }

    public static Outcome Split(List<double> numbers, int objectives) =>
        new([.. numbers.Take(objectives)], [.. numbers.Skip(objectives)]);

    /// <summary>A number as C, Python or Fortran prints it, or else null.</summary>
    public static double? Number(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return number;
        if (Fortran().Match(text) is { Success: true } match)
            return double.Parse(
                $"{match.Groups[1]}e{match.Groups[2]}",
                NumberStyles.Float,
                CultureInfo.InvariantCulture
            );
        return text.TrimStart('+', '-').ToUpperInvariant() switch
        {
            "INF" or "1.#INF" => text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity,
            "NA" or "NAN(IND)" or "1.#IND" or "1.#QNAN" => double.NaN,
            _ => null,
        };
    }

    private static double[] Numbers(JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? [.. element.EnumerateArray().Select(Number)] : [Number(element)];

    // JavaScript writes NaN as null.
    private static double Number(JsonElement element) =>
        element.ValueKind == JsonValueKind.Null ? double.NaN : Number(element.ToString()) ?? throw new JsonException();

    // An exponent of three digits pushes its letter out.
    [GeneratedRegex(@"^([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[dD]|(?<=\.[0-9]+)(?=[+-][0-9]{3}$))([+-]?[0-9]+)$")]
    private static partial Regex Fortran();
}
