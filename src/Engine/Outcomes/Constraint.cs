namespace Dunlin.Engine;

/// <summary>A condition on a point. The problem computes a value for it, which must be at most 0, or for an equality 0.</summary>
/// <param name="Name">The name that results use.</param>
/// <param name="Tolerance">How far the value may miss.</param>
public sealed record Constraint(string Name, double Tolerance = 0)
{
    /// <summary>Whether the value must be 0 rather than at most 0.</summary>
    public bool IsEquality { get; private init; }

    /// <summary>Whether the user never stated it: it only stands ready for what a program may reply.</summary>
    internal bool IsImplied { get; init; }

    /// <summary>A condition whose value must be 0.</summary>
    /// <param name="name">The name that results use.</param>
    /// <param name="tolerance">How far the value may miss.</param>
    public static Constraint Equality(string name, double tolerance = 1e-6) =>
        new(name, tolerance) { IsEquality = true };

    /// <summary>The value of an implied constraint: the sum of the violations, or if there is none, the value that comes nearest.</summary>
    internal static double Fold(IReadOnlyList<double> values) =>
        values.Any(value => value > 0) ? values.Where(value => value > 0).Sum() : values.DefaultIfEmpty().Max();

    /// <summary>By how much a value misses this constraint; 0 where it is met.</summary>
    internal double Violation(double value) => Math.Max(0, (IsEquality ? Math.Abs(value) : value) - Tolerance);
}
