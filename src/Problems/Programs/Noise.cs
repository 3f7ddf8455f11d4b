using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>The key <c>noisy</c>, and the names under which a program gets the seed of its evaluation.</summary>
internal static class Noise
{
    /// <summary>In braces, in the JSON line and in the export.</summary>
    public const string SeedName = "seed";

    public const string SeedVariable = "DUNLIN_SEED";

    /// <summary>The seed of an evaluation that belongs to no trial, as that of <c>dunlin eval</c>.</summary>
    public const int FixedSeed = 1;

    public static StudyKey Key { get; } =
        new(
            "noisy",
            Shape.Flag,
            "Whether the same point gives different values, so that each evaluation gets a seed",
            "false"
        );

    /// <summary>Whether a problem is noisy.</summary>
    public static bool Read(StudyValue problem, IReadOnlyList<Variable> variables)
    {
        if (problem.Optional("noisy") is not { } noisy || !noisy.Flag())
            return false;
        if (variables.Any(variable => variable.Name == SeedName))
            throw noisy.Mistake(
                $"a noisy problem gets each evaluation's seed under the name '{SeedName}', so no variable may have that name; rename the variable, or remove it and let Dunlin choose the seeds"
            );
        return true;
    }
}
