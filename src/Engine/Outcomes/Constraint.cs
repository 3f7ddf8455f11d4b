namespace Dunlin.Engine;

/// <summary>A condition on a point. The problem computes a value for it, which must be at most 0, or for an equality 0.</summary>
/// <param name="Name">The name that results use.</param>
/// <param name="IsEquality">Whether the value must be 0 rather than at most 0.</param>
/// <param name="Tolerance">How far the value may miss.</param>
public sealed record Constraint(string Name, bool IsEquality = false, double Tolerance = 0)
{
    /// <summary>Whether the user never stated it: it only stands ready for what a program may reply.</summary>
    internal bool IsImplied { get; init; }

    /// <summary>By how much a value misses this constraint; 0 where it is met.</summary>
    internal double Violation(double value) => Math.Max(0, (IsEquality ? Math.Abs(value) : value) - Tolerance);
}
