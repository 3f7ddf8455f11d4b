using System.Globalization;
using System.Text.Json;
using Dunlin.Engine;
using Dunlin.Studies;

namespace Dunlin.Cli;

/// <summary>Shows a point, what it misses, and its details. The files hold every digit; these are rounded for reading.</summary>
internal static class SolutionView
{
    private const int MostShown = 100;

    public static string Rounded(double? number, int digits = 8) =>
        number?.ToString($"g{digits}", CultureInfo.InvariantCulture) ?? "-";

    public static void PrintPoint(Problem problem, Solution solution) =>
        PrintItems(
            problem.Variables.Count,
            problem.Variables.Zip(solution.Point, (variable, value) => $"{variable.Name} = {Shown(variable, value)}")
        );

    public static string Shown(Variable variable, double value) =>
        variable.Labels.Count > 0 ? variable.Labels[(int)value] : Rounded(value, variable.Step > 0 ? 15 : 8);

    public static void PrintOutputs(Problem problem, IReadOnlyList<double>? outputs)
    {
        if (outputs is not [_, ..])
            return;
        Terminal.Line("outputs:");
        PrintItems(outputs.Count, problem.OutputNames().Zip(outputs, (name, value) => $"{name} = {Rounded(value)}"));
    }

    public static void PrintViolations(Problem problem, Solution solution)
    {
        foreach (var (name, amount) in problem.Violations(solution.Constraints).Take(MostShown))
            Terminal.Line($"misses '{name}' by {Rounded(amount)}");
    }

    public static void PrintDetails(string details)
    {
        if (details.Length == 0)
            return;
        using var document = JsonDocument.Parse(details);
        foreach (var detail in document.RootElement.EnumerateObject())
        {
            if (detail.Value.ValueKind == JsonValueKind.Object)
            {
                // Either the point again, or too deep to read here.
                Terminal.Line($"{detail.Name}: see result.json, or --json");
            }
            else if (
                detail.Value.ValueKind == JsonValueKind.Array
                && detail.Value.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Object
            )
            {
                Terminal.Line($"{detail.Name}:");
                PrintRows(detail.Value);
            }
            else if (detail.Value.ValueKind == JsonValueKind.Array)
            {
                Terminal.Line($"{detail.Name}:");
                PrintItems(detail.Value.GetArrayLength(), detail.Value.EnumerateArray().Select(Shown));
            }
            else
            {
                Terminal.Line($"{detail.Name}: {Shown(detail.Value)}");
            }
        }
    }

    private static void PrintRows(JsonElement rows)
    {
        string[] header = [.. rows[0].EnumerateObject().Select(column => column.Name)];
        string Cell(JsonElement row, string name) =>
            row.ValueKind == JsonValueKind.Object && row.TryGetProperty(name, out var cell) ? Shown(cell) : "";
        Terminal.Table(
            header,
            [.. rows.EnumerateArray().Take(MostShown).Select(row => Array.ConvertAll(header, name => Cell(row, name)))],
            firstNumber: 1
        );
        if (rows.GetArrayLength() > MostShown)
            Terminal.Line($"and {rows.GetArrayLength() - MostShown:N0} more (--json prints them all)");
    }

    private static string Shown(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number ? Rounded(value.GetDouble()) : value.ToString();

    private static void PrintItems(int count, IEnumerable<string> items) =>
        Terminal.Wrapped(
            count <= MostShown
                ? [.. items]
                : [.. items.Take(MostShown), $"and {count - MostShown:N0} more (--json prints them all)"]
        );
}
