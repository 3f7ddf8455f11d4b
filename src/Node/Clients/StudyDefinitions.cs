using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

internal static class StudyDefinitions
{
    private const int MostOutlinedVariables = 100;
    private static readonly ConditionalWeakTable<Study, StudyDefinition> Known = [];

    /// <summary>Made once for each study, as it hashes every file. It must not be changed.</summary>
    public static StudyDefinition ToDefinition(this Study study) => Known.GetValue(study, Define);

    private static StudyDefinition Define(Study study) =>
        new()
        {
            Name = study.Name,
            FileName = study.Source.FileName,
            Text = study.Source.Text,
            Trials = study.Trials,
            LoadsPlugins = study.LoadsPlugins,
            Handling = study.Handling,
            MostJobs =
            {
                StudyEvaluations
                    .CostlyPairings(study)
                    .Select(pairing => (pairing.Key, EvaluationCodec.For(pairing.Problem).MostJobs))
                    .Where(pairing => pairing.MostJobs > 0)
                    .ToDictionary(),
            },
            Files =
            {
                study
                    .Source.Files.OrderBy(file => file.Key, StringComparer.Ordinal)
                    .Select(file => new FileEntry
                    {
                        Name = file.Key,
                        Hash = Hash(file.Value),
                        Length = file.Value.Length,
                    }),
            },
            Problems =
            {
                study
                    .Pairings.Take(Standings.MostShown)
                    .DistinctBy(pairing => pairing.ProblemName)
                    .Where(pairing => pairing.Problem.Variables.Count <= MostOutlinedVariables)
                    .Select(Outline),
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
                    CostlyWidth = pairing.Problem.IsCostly
                        ? new Search(pairing.Problem, pairing.Algorithm, pairing.Options).Width
                        : 0,
                }),
            },
        };

    private static ProblemOutline Outline(Pairing pairing) =>
        new()
        {
            Name = pairing.ProblemName,
            Variables =
            {
                pairing.Problem.Variables.Select(variable => new VariableOutline
                {
                    Name = variable.Name,
                    Labels = { variable.Labels },
                }),
            },
        };

    /// <summary>Whether only members that allow programs can evaluate a problem of this study.</summary>
    public static bool NeedsPrograms(this Study study, Problem problem) =>
        study.LoadsPlugins || problem is Problems.ISimulated;

    /// <summary>The study under its stored keys, which name its stored trials even where an algorithm has been revised since.</summary>
    public static Study WithKeysOf(this Study study, StudyDefinition definition) =>
        study with
        {
            Pairings = [.. study.Pairings.Zip(definition.Pairings, (pairing, plan) => pairing with { Key = plan.Key })],
        };

    /// <summary>Names a study on a cluster by what it asks for, whatever its comments and layout.</summary>
    public static string Id(this StudyDefinition definition) =>
        Hash(
            new StudyDefinition
            {
                Name = definition.Name,
                Trials = definition.Trials,
                Pairings = { definition.Pairings },
                Handling = definition.Handling,
            }.ToByteArray()
        )[..16];

    /// <summary>Tells apart the texts that share an id.</summary>
    public static string Edition(string text) => Hash(System.Text.Encoding.UTF8.GetBytes(text))[..16];

    public static string Hash(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    /// <summary>Whether a study has paused by itself, because no machine was left on which its simulator works.</summary>
    public static bool IsPausedByOutage(this StudyStatus status) =>
        status is { State: StudyState.Paused, Error.Length: > 0 };

    /// <summary>The state as results and the API spell it.</summary>
    public static string Word(this StudyState state) => state.ToString().ToLowerInvariant();
}
