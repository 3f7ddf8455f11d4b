using System.Text;
using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>All that a study needs, as it travels to other machines.</summary>
internal sealed record StudySource(string FileName, string Text, IReadOnlyDictionary<string, byte[]> Files);

/// <summary>A study that has been read and checked.</summary>
internal sealed record Study
{
    private const int LongestFolderName = 60;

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

    /// <summary>Whether it has a problem whose evaluations are stored.</summary>
    public bool IsCostly => Pairings.Any(pairing => pairing.Problem.IsCostly);

    public int TotalTrials => Trials * Pairings.Count;

    /// <summary>The name as one folder that is safe on every system.</summary>
    public string FolderName
    {
        get
        {
            var name = string.Concat(
                    Name.EnumerateRunes()
                        .Take(LongestFolderName)
                        .Select(letter =>
                            Rune.IsLetterOrDigit(letter) || letter.Value is '_' or '.' ? letter.ToString() : "-"
                        )
                )
                .Trim('.', '-');
            var isWindowsDevice =
                name.Split('.')[0].ToUpperInvariant()
                is "CON"
                    or "PRN"
                    or "AUX"
                    or "NUL"
                    or ['C', 'O', 'M', >= '0' and <= '9']
                    or ['L', 'P', 'T', >= '0' and <= '9'];
            return name.Length == 0 ? "study"
                : isWindowsDevice ? $"study-{name}"
                : name;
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
