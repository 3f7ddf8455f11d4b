using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>All that a study needs, as it travels to other machines.</summary>
internal sealed record StudySource(string FileName, string Text, IReadOnlyDictionary<string, byte[]> Files);

/// <summary>A study that has been read and checked.</summary>
internal sealed record Study
{
    public required string Name { get; init; }

    public required long Seed { get; init; }

    /// <summary>How many trials each pairing gets.</summary>
    public required int Trials { get; init; }

    public required StudySource Source { get; init; }

    /// <summary>Problem by problem, with the algorithms in the order written.</summary>
    public required IReadOnlyList<Pairing> Pairings { get; init; }

    /// <summary>Whether reading the study runs its code, so that only members that allow programs may.</summary>
    public bool LoadsPlugins { get; init; }

    /// <summary>Where its files lie on this machine; empty for a study that has travelled.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>Likely slips, each with its place. Most are looked for only in a study that is read from disk.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether it has a problem whose evaluations are stored.</summary>
    public bool IsCostly => Pairings.Any(pairing => pairing.Problem.IsCostly);

    public int TotalTrials => Trials * Pairings.Count;

    /// <summary>The name as one folder that is safe on every system.</summary>
    public string FolderName => FolderNames.Of(Name, "study");

    /// <summary>The calls of its programs, one for each such problem.</summary>
    public IEnumerable<ProgramCall> Calls =>
        Pairings.Select(pairing => pairing.Problem).Distinct().OfType<ProgramProblem>().Select(program => program.Call);

    /// <summary>
    /// A hash of what changes no result but must reach every worker: queues, what is kept, and the modes of the files in
    /// folders. It is empty for a study that has none of them.
    /// </summary>
    public string Handling
    {
        get
        {
            List<object?> parts = [];
            foreach (var (index, call) in Calls.Index())
            {
                if (call.Keep != KeepRule.None)
                    parts.AddRange([index, call.Keep.Best, call.Keep.Failed, call.Keep.All]);
                if (call.Queue is { } queue)
                    parts.AddRange([index, queue.Client.Queue.Name, queue.Most, queue.Folder, .. queue.Options]);
                var listed = call.Inputs.Files.Files.Where(file =>
                    file.Value.Mode?.HasFlag(UnixFileMode.UserExecute) == true
                );
                parts.AddRange(listed.Select(file => file.Key));
            }

            return parts.Count == 0 ? "" : ContentHash.OfParts(parts);
        }
    }
}

/// <summary>The value that a sweep gave a setting. A choice or a schedule has no number.</summary>
internal sealed record SweptSetting(string Setting, string Text, double? Number);

/// <summary>One algorithm on one problem. Its trials differ only in their number.</summary>
internal sealed record Pairing
{
    public required string ProblemName { get; init; }

    public required string AlgorithmName { get; init; }

    /// <summary>The name that the variants of a sweep share; without a sweep, the algorithm's name.</summary>
    public required string Family { get; init; }

    public IReadOnlyList<SweptSetting> Swept { get; init; } = [];

    public required Problem Problem { get; init; }

    public required Algorithm Algorithm { get; init; }

    /// <summary>The options of the first trial.</summary>
    public required SearchOptions Options { get; init; }

    /// <summary>Whether models choose its points from all the outcomes that it has, known ones included.</summary>
    public bool IsModelBased => Algorithm.Name == "model-based" || (Algorithm.Name == "auto" && Problem.IsCostly);

    public TimeSpan? Time => Options.Time;

    /// <summary>The point from which hypervolumes are measured, unless it is left to the fronts. It decides no trial.</summary>
    public IReadOnlyList<double>? Reference { get; init; }

    /// <summary>A hash of all that decides a trial but its number. Pairings that differ only in their names share it.</summary>
    public required string Key { get; init; }

    /// <summary>For a costly problem, its keys under the algorithm's earlier revisions, newest first. Their trials are carried over.</summary>
    public IReadOnlyList<string> EarlierKeys { get; init; } = [];

    /// <summary>What its evaluations are stored under; null unless the problem is costly.</summary>
    public SimulatorIdentity? Simulator { get; init; }
}
