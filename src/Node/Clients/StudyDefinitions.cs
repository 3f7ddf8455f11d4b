using System.Security.Cryptography;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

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
                Islands = pairing.Algorithm.Islands.Count > 1 ? pairing.Algorithm.Islands.Count : 0,
            }),
        },
    };

    /// <summary>Names a study on a cluster by what it asks for, whatever its comments and layout.</summary>
    public static string Id(this StudyDefinition definition) =>
        Hash(new StudyDefinition { Name = definition.Name, Trials = definition.Trials, Pairings = { definition.Pairings } }.ToByteArray())[..16];

    public static string Hash(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    /// <summary>The state as results and the API spell it.</summary>
    public static string Word(this StudyState state) => state.ToString().ToLowerInvariant();
}
