using System.Globalization;

namespace Dunlin.Engine;

/// <summary>A point that was evaluated, in the user's own units and sign.</summary>
public sealed class Solution
{
    internal Solution(
        IReadOnlyList<double> point,
        IReadOnlyList<double> values,
        IReadOnlyList<double> constraints,
        bool isFeasible
    ) => (Point, Values, Constraints, IsFeasible) = (point, values, constraints, isFeasible);

    /// <summary>A value for each variable.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>A value for each objective.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>A value for each constraint.</summary>
    public IReadOnlyList<double> Constraints { get; }

    /// <summary>Whether every constraint is met.</summary>
    public bool IsFeasible { get; }

    /// <summary>The value of the first objective.</summary>
    public double Value => Values[0];

    /// <summary>For a noisy problem, the standard error of <see cref="Value"/>, which is then a mean of repeats. Otherwise null.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>The values and the point to six digits, as in <c>0.25 at (1, 0.5)</c>.</summary>
    public override string ToString() =>
        $"{Rounded(Values)} at ({Rounded(Point)}){(IsFeasible ? "" : ", not feasible")}";

    private static string Rounded(IEnumerable<double> numbers) =>
        string.Join(", ", numbers.Select(number => number.ToString("G6", CultureInfo.InvariantCulture)));
}
