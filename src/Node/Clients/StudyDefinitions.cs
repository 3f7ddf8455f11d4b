using System.Security.Cryptography;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;

namespace Dunlin.Node;

internal static class StudyDefinitions
{
    public static StudyDefinition ToDefinition(this Study study) => new()
    {
        Name = study.Name,
        FileName = study.Source.FileName,
        Text = study.Source.Text,
        Trials = study.Trials,
        Files =
        {
            study.Source.Files.OrderBy(file => file.Key, StringComparer.Ordinal)
                .Select(file => new FileEntry { Name = file.Key, Hash = Hash(file.Value), Length = file.Value.Length }),
        },
        Pairings =
        {
            study.Pairings.Select(pairing => new PairingPlan
            {
                Key = pairing.Key,
                Problem = pairing.ProblemName,
                Algorithm = pairing.AlgorithmName,
                Maximizes = pairing.Problem.Objectives[0].Goal == Goal.Maximize,
            }),
        },
    };

    public static string Hash(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    /// <summary>The state as results and the API spell it.</summary>
    public static string Word(this StudyState state) => state.ToString().ToLowerInvariant();
}
