using System.Text.Json;
using Dunlin.Seed;

namespace Dunlin.Cli;

/// <summary>Shows a cluster's nodes and studies.</summary>
internal static class ClusterView
{
    public static void PrintJson<T>(T document) =>
        Console.WriteLine(JsonSerializer.Serialize(document, ApiJson.Options));

    public static void Print(IReadOnlyList<NodeSummary> nodes, IReadOnlyList<StudySummary> studies)
    {
        Terminal.Table(
            ["node", "role", "status", "slots", "busy"],
            [
                .. nodes.Select(node =>
                    new[] { node.Address, node.Seed ? "seed" : "node", node.Status, $"{node.Slots}", $"{node.Busy}" }
                ),
            ],
            firstNumber: 3
        );
        Terminal.Line("");
        if (studies.Count == 0)
            Terminal.Line("No studies.");
        else
            Terminal.Table(
                ["id", "study", "state", "progress"],
                [.. studies.Select(study => new[] { study.Id, study.Study, study.State, ProgressView.Describe(study) })]
            );
    }

    public static void Print(StudySummary study)
    {
        Terminal.Line($"{study.Study} ({study.Id}): {study.State}, {ProgressView.Describe(study)}");
        foreach (var line in study.Error?.Split('\n') ?? [])
            Terminal.Line(line);
    }

    /// <summary>The study with its standings and what its user has lately been told.</summary>
    public static void PrintInFull(StudySummary study)
    {
        Print(study);
        foreach (var standing in study.Standings ?? [])
            Terminal.Line($"  {StandingView.Line(standing)}");
        new NoticeView(Terminal.Line).ShowNew(study);
    }
}
