using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>Writes points for a program to read.</summary>
internal sealed class PointText(IReadOnlyList<Variable> variables)
{
    private readonly string[] _keys = [.. variables.Select(variable => $"{Quoted(variable.Name)}:")];

    /// <summary>A whole number without a point, and any other in the fewest digits that read back exactly.</summary>
    public static string Of(double value) =>
        double.IsInteger(value) && Math.Abs(value) is > 0 and < 1e18
            ? ((long)value).ToString(CultureInfo.InvariantCulture)
            : value.ToString(CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>The same for a variable, which may be a choice between texts.</summary>
    public static string Of(Variable variable, double value) =>
        variable.Labels.Count > 0 ? variable.Labels[(int)value] : Of(value);

    public static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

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
}
