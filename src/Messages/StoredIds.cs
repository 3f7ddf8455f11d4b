using static System.FormattableString;

namespace Dunlin.Messages;

/// <summary>The ids under which entities are stored. Stores outlive releases, so they never change.</summary>
internal static class StoredIds
{
    public const string Registry = "registry";

    public static string Study(string study) => $"study-{study}";

    public static string File(string hash) => $"file-{hash}";

    public static string Swarm(string swarmId) => $"swarm-{swarmId}";

    /// <summary>The journal of a swarm's evaluations, which stay good when islands start again.</summary>
    public static string Evaluations(Job job) =>
        Invariant($"evaluations-{job.Study}-{job.Generation}-{job.Key}-{job.Trial}-{job.Island}");

    /// <summary>SQL patterns for the checkpoints and evaluations of a study's generations before this one.</summary>
    public static IEnumerable<string> WorkBefore(string study, int generation) =>
        Enumerable.Range(0, generation).SelectMany(earlier => Work(Invariant($"{study}-{earlier}")));

    /// <summary>SQL patterns for the checkpoints and evaluations of a study, or of one generation of it.</summary>
    public static string[] Work(string owner) => [Swarm($"{owner}-%"), $"evaluations-{owner}-%"];
}
