using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Writes points for a program to read.</summary>
internal sealed partial class PointText(IReadOnlyList<Variable> variables)
{
    public const string SeedPlaceholder = $"{{{Noise.SeedName}}}";

    private readonly Dictionary<string, int> _places = variables
        .Index()
        .ToDictionary(variable => variable.Item.Name, variable => variable.Index);
    private readonly string[] _keys = [.. variables.Select(variable => $"{Quoted(variable.Name)}:")];

    /// <summary>A text as it is, a whole number without a point, and any other in the fewest digits that read back exactly.</summary>
    public static string Of(Variable variable, double value) =>
        variable.Labels.Count > 0 ? variable.Labels[(int)value]
        : double.IsInteger(value) && Math.Abs(value) is > 0 and < 1e18
            ? ((long)value).ToString(CultureInfo.InvariantCulture)
        : value.ToString(CultureInfo.InvariantCulture).Replace('E', 'e');

    public string JsonLine(double[] point, int? seed)
    {
        var line = new StringBuilder();
        for (var index = 0; index < point.Length; index++)
        {
            var text = Of(variables[index], point[index]);
            line.Append(index == 0 ? '{' : ',')
                .Append(_keys[index])
                .Append(variables[index].Labels.Count > 0 ? Quoted(text) : text);
        }

        if (seed is not null)
            line.Append(CultureInfo.InvariantCulture, $",\"{Noise.SeedName}\":{seed}");
        return line.Append("}\n").ToString();
    }

    public bool HasPlaceholder(string text) =>
        Placeholder().Matches(text).Any(match => _places.ContainsKey(match.Groups[1].Value));

    /// <summary>Replaces each <c>{name}</c> of a variable, and <c>{seed}</c> if there is a seed, in one pass. Other braces are the program's own.</summary>
    public string Fill(string text, double[] point, int? seed)
    {
        return Placeholder().Replace(text, Filled);

        string Filled(Match match)
        {
            if (_places.TryGetValue(match.Groups[1].Value, out var index))
                return Of(variables[index], point[index]);
            if (match.Value == SeedPlaceholder && seed is { } given)
                return given.ToString(CultureInfo.InvariantCulture);
            return match.Value;
        }
    }

    public static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    [GeneratedRegex(@"\{([^{}\n]+)\}")]
    private static partial Regex Placeholder();
}
