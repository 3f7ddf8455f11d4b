namespace Dunlin.Engine.Tests;

/// <summary>A problem with several objectives, which remembers every point that it is given.</summary>
internal sealed class TradeOffs(
    IEnumerable<Variable> variables,
    Func<double[], Outcome> function,
    Goal[] goals,
    params Constraint[] constraints
) : Problem(variables, goals.Select(goal => new Objective(Goal: goal)), constraints)
{
    public static Goal[] Two => [Goal.Minimize, Goal.Minimize];

    public List<double[]> Points { get; } = [];

    /// <summary>The squared distances to some points. The front joins them.</summary>
    public static double[] Distances(double[] point, int count = 2) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(objective => point.Select((x, j) => x - (j == objective ? 2 : 1)).Sum(gap => gap * gap)),
        ];

    public static TradeOffs Bowls(int count = 2) =>
        new(TestProblems.Box(3), point => new(Distances(point, count), []), new Goal[count]);

    public static Candidate Costing(params double[] costs) => new([.. costs], new(0, costs[0])) { Costs = costs };

    public override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        Points.Add(point.ToArray());
        return function(Points[^1]);
    }
}
