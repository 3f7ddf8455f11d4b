using Dunlin.Engine;
using Dunlin.Studies;

namespace Dunlin.Node.Tests;

internal static class Studies
{
    public static Study Read(string text) =>
        StudyReader.Read(new("study.yaml", text, new Dictionary<string, byte[]>()));

    /// <summary>The study by the plain loop, with no actors: what every other way of running it must equal.</summary>
    public static string Plainly(Study study) =>
        Text(
            new(
                study,
                "finished",
                [
                    .. study.Pairings.Select(pairing =>
                        Enumerable
                            .Range(1, study.Trials)
                            .Select(trial =>
                                FinishedTrial.Of(
                                    trial,
                                    Islands.Run(
                                        pairing.Problem,
                                        pairing.Algorithm,
                                        pairing.Options with
                                        {
                                            Trial = trial,
                                        }
                                    ),
                                    pairing.Problem
                                )
                            )
                            .ToList()
                    ),
                ]
            )
        );

    public static string Text(StudyResults results) =>
        System.Text.Json.JsonSerializer.Serialize(new { results.State, results.Trials });
}
