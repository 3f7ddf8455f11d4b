namespace Dunlin.Engine.Tests;

/// <summary>A problem made of a function, which remembers every point that it is given.</summary>
internal sealed class Recorded(
    IEnumerable<Variable> variables,
    Func<double[], Outcome> function,
    Goal goal = Goal.Minimize,
    params Constraint[] constraints
) : Problem(variables, [new Objective(Goal: goal)], constraints)
{
    public List<double[]> Points { get; } = [];

    public override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        Points.Add(point.ToArray());
        return function(Points[^1]);
    }
}

internal static class TestProblems
{
    public static Variable[] Box(int dimension, double min = -5, double max = 5) =>
        [.. Enumerable.Range(1, dimension).Select(index => Variable.Continuous($"x{index}", min, max))];

    /// <summary>A bowl with its bottom away from the centre of the box.</summary>
    public static double Bowl(double[] point) =>
        point.Select((x, index) => (x - 1 - (0.3 * index)) * (x - 1 - (0.3 * index))).Sum();

    public static Recorded BowlIn(int dimension) => new(Box(dimension), point => Bowl(point));

    public static SearchOptions Evaluations(long count) => new() { Stop = new() { Evaluations = count } };

    public static SearchOptions Iterations(long count) => new() { Stop = new() { Iterations = count } };

    /// <summary>A result as text in which every bit of every number shows.</summary>
    public static string Exactly(this TrialResult result) => System.Text.Json.JsonSerializer.Serialize(result);
}
