using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Dunlin.Engine;
using Dunlin.Messages;
using Dunlin.Studies;
using Google.Protobuf;

namespace Dunlin.Node;

internal static class StudyDefinitions
{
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

    /// <summary>Whether only members that allow programs can evaluate a problem of this study.</summary>
    public static bool NeedsPrograms(this Study study, Problem problem) =>
        study.LoadsPlugins || problem is Problems.ISimulated;

    /// <summary>The swarms that have a journal of evaluations, or will have.</summary>
    public static IEnumerable<Job> JournalledSwarms(this StudyDefinition definition, string study, int generation) =>
        from plan in definition.Pairings.Where(plan => plan.CostlyWidth > 0).DistinctBy(plan => plan.Key)
        from trial in Enumerable.Range(1, definition.Trials)
        from island in Enumerable.Range(0, Math.Max(1, plan.Islands))
        select new Job
        {
            Study = study,
            Generation = generation,
            Key = plan.Key,
            Trial = trial,
            Island = island,
        };

    /// <summary>Names a study on a cluster by what it asks for, whatever its comments and layout.</summary>
    public static string Id(this StudyDefinition definition) =>
        Hash(
            new StudyDefinition
            {
                Name = definition.Name,
                Trials = definition.Trials,
                Pairings = { definition.Pairings },
            }.ToByteArray()
        )[..16];

    /// <summary>Tells apart the texts that share an id.</summary>
    public static string Edition(string text) => Hash(System.Text.Encoding.UTF8.GetBytes(text))[..16];

    public static string Hash(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    /// <summary>The state as results and the API spell it.</summary>
    public static string Word(this StudyState state) => state.ToString().ToLowerInvariant();
}
