namespace Dunlin.Engine.Tests;

/// <summary>Small trials that between them take an algorithm through every kind of problem and every way of running.</summary>
internal static class ReleaseScenarios
{
    private static readonly Variable[] MixedVariables =
    [
        Variable.Continuous("rate", 1e-3, 10).OnLogScale(),
        Variable.Integer("count", -4, 9),
        Variable.Stepped("gap", -1, 2, 0.05),
        Variable.Choice("size", [8.0, 1, 2.5]),
        Variable.Choice("alloy", ["steel", "brass", "tin"]),
        Variable.Binary("bit"),
    ];

    // The bit lets the binary swarm take part.
    private static readonly Variable[] PlainVariables = [.. TestProblems.Box(3), Variable.Binary("bit")];

    /// <summary>The scenarios that suit an algorithm, each with the algorithm as it runs there.</summary>
    public static IEnumerable<(string Name, Problem Problem, Algorithm Algorithm)> Of(Algorithm algorithm) =>
        All(algorithm).Where(scenario => scenario.Algorithm.ObjectionTo(scenario.Problem) is null);

    private static IEnumerable<(string Name, Problem Problem, Algorithm Algorithm)> All(Algorithm algorithm)
    {
        var objectives = algorithm.Takes == ObjectiveCount.Several ? 2 : 1;
        Constraint[] inequalities = [new("sum"), new("disc", Tolerance: 0.01)];
        Constraint[] withEquality = [Constraint.Equality("sum", tolerance: 1e-3), new("disc")];
        var constrained = new Valley(PlainVariables, objectives, Goal.Minimize, inequalities);
        var plain = new Valley(PlainVariables, objectives, Goal.Minimize, []);

        yield return ("inequalities", constrained, algorithm);
        yield return ("equality", new Valley(PlainVariables, objectives, Goal.Minimize, withEquality), algorithm);
        yield return ("mixed", new Valley(MixedVariables, objectives, Goal.Minimize, []), algorithm);
        yield return ("maximising", new Valley(PlainVariables, objectives, Goal.Maximize, []), algorithm);
        if (algorithm.Takes == ObjectiveCount.Any)
            yield return ("front", new Valley(MixedVariables, 3, Goal.Maximize, inequalities), algorithm);
        if (!algorithm.IsSwarm)
            yield break;
        yield return ("islands", constrained, algorithm with { Islands = new(Count: 3, Every: 2) });
        yield return ("pipelined", constrained, algorithm.With("update", "pipelined"));
        yield return ("screening", plain, algorithm.With("surrogate", "screening").With("candidates", 4));
        yield return ("inheritance", plain, algorithm.With("surrogate", "inheritance"));
    }

    /// <summary>A curved valley, of which one corner fails to evaluate.</summary>
    private sealed class Valley(Variable[] variables, int objectives, Goal goal, Constraint[] constraints)
        : Problem(variables, Enumerable.Range(1, objectives).Select(n => new Objective($"f{n}", goal)), constraints)
    {
        public override Outcome Evaluate(ReadOnlySpan<double> point)
        {
            if (point[0] > 4 && point[1] > 3)
                return Outcome.Failed("the corner");
            var height = Math.Abs(1 - point[0]);
            for (var index = 1; index < point.Length; index++)
            {
                var offset = point[index] - (point[index - 1] * point[index - 1]);
                height += 10 * offset * offset;
            }

            double[] costs = [height, point[0], point[2] - point[0]];
            var sum = point[0] + point[1] + point[2] - 1;
            var disc = (point[0] * point[0]) + (point[1] * point[1]) - 9;
            return new(
                [.. Objectives.Zip(costs, (objective, cost) => objective.Sign * cost)],
                Constraints.Count > 0 ? [sum, disc] : []
            );
        }
    }
}
