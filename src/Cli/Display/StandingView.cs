using System.Text.Json;
using System.Text.Json.Nodes;
using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>Says in a line how one algorithm stands on one problem.</summary>
internal static class StandingView
{
    private const int MostVariables = 4;
    private const int Digits = 6;

    public static string Line(StandingSummary standing)
    {
        List<string> parts = [Terminal.Count(standing.Evaluations, "evaluation")];
        if (standing is { Mean: { } mean, Std: { } std })
            parts.Add(
                $"mean {SolutionView.Rounded(mean, Digits)} (std {SolutionView.Rounded(std, digits: 3)}) of {Terminal.Count(standing.Feasible, "trial")}"
            );
        if (standing.Best is { } best)
            parts.Add($"best {SolutionView.Rounded(best, Digits)}{Place(standing.X)}");
        return $"{standing.Problem}, {standing.Algorithm}: {string.Join(", ", parts)}";
    }

    private static string Place(JsonObject? x)
    {
        if (x is null)
            return "";
        var shown = x.Take(MostVariables).Select(variable => $"{variable.Key} = {Shown(variable.Value)}");
        return $" at {string.Join(", ", shown)}{(x.Count > MostVariables ? ", ..." : "")}";
    }

    private static string? Shown(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.Number
            ? SolutionView.Rounded(value.GetValue<double>(), Digits)
            : value?.ToString();
}
