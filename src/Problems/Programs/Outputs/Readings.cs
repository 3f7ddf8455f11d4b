using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>What was found of one output.</summary>
/// <param name="Source">Where it was looked for. Studies that look there share it, whatever they call it.</param>
/// <param name="Value">NaN if it is absent.</param>
/// <param name="Absence">Why there is no number, or null. It lands in the results, so it quotes nothing of the program's.</param>
internal sealed record Reading(string Source, double Value, string? Absence = null)
{
    /// <summary>What was there in its place, for the user.</summary>
    public string? Hint { get; init; }

    public static Reading Absent(string source, string reason, string? hint = null) =>
        new(source, double.NaN, reason) { Hint = hint };
}

/// <summary>All that was read of a program that ran to its end, before any formula. This is what studies share.</summary>
/// <param name="Reply">Its reply, which may be unreadable.</param>
/// <param name="Outputs">The outputs that the study names, and the other numbers in the reply.</param>
internal sealed record Readings(Outcome Reply, IReadOnlyList<Reading> Outputs);
