using static System.FormattableString;

namespace Dunlin.Messages;

/// <summary>The ids under which entities are stored. Stores outlive releases, so they never change.</summary>
internal static class StoredIds
{
    public const string Registry = "registry";

    /// <summary>The ids of format 1's journals of evaluations go on with the study, generation, key, trial and island.</summary>
    public const string JournalPrefix = "evaluations-";

    public static string Study(string study) => $"study-{study}";

    public static string File(string hash) => $"file-{hash}";

    /// <summary>Names a simulator's evaluations in messages. They are rows of their own tables, and no entity of the journal.</summary>
    public static string Simulator(string simulator) => $"simulator-{simulator}";

    public static string Swarm(string swarmId) => $"swarm-{swarmId}";

    /// <summary>SQL patterns for the checkpoints and format 1's journals of a study's generations before this one.</summary>
    public static IEnumerable<string> WorkBefore(string study, int generation) =>
        Enumerable.Range(0, generation).SelectMany(earlier => Work(Invariant($"{study}-{earlier}")));

    /// <summary>SQL patterns for the checkpoints and format 1's journals of a study, or of one generation of it.</summary>
    public static string[] Work(string owner) => [Swarm($"{owner}-%"), $"{JournalPrefix}{owner}-%"];
}
