namespace Dunlin.Engine;

/// <summary>The settings of a swarm that cannot work together or on a problem, each with its cure.</summary>
internal static class SwarmObjections
{
    public static string? To(Algorithm algorithm, Problem problem) =>
        ToVelocity(algorithm) ?? ToLoop(algorithm, problem) ?? ToVariables(algorithm, problem);

    private static string? ToVelocity(Algorithm algorithm)
    {
        var (isPipelined, surrogate) = (algorithm.Choice("update") == "pipelined", algorithm.Choice("surrogate"));
        if (
            SwarmRecipe.ExcusesStrays(algorithm)
            && (isPipelined || surrogate == "inheritance" || algorithm.Choice("selection") == "breed")
        )
            return "'velocity: adaptive' with 'bound-rule: none' skips particles outside the bounds, so it cannot be pipelined, inherit or breed; use 'bound-rule: stop'";
        var rival =
            isPipelined ? "update: pipelined"
            : surrogate != "none" ? $"surrogate: {surrogate}"
            : algorithm.Choice("selection") == "breed" ? "selection: breed"
            : algorithm.Number("learning-rate") > 0 ? "learning-rate"
            : null;
        return rival is not null && algorithm.OwnVelocity is null && algorithm.Choice("velocity") == "evolutionary"
            ? $"'velocity: evolutionary' evaluates two replicas of every particle, which '{rival}' does not allow; remove one of the two"
            : null;
    }

    private static string? ToLoop(Algorithm algorithm, Problem problem)
    {
        var needsWholeSwarm =
            algorithm.Choice("selection") != "none" ? "selection"
            : algorithm.Number("learning-rate") > 0 ? "learning-rate"
            : null;
        return (algorithm.Choice("update"), algorithm.Choice("surrogate"), needsWholeSwarm) switch
        {
            ("pipelined", _, not null) =>
                $"'{needsWholeSwarm}' needs the whole swarm to move together, so it cannot be pipelined; remove one of the two",
            ("pipelined", "inheritance", _) =>
                "'surrogate: inheritance' cannot be pipelined; use 'surrogate: screening', or remove 'update'",
            (_, "inheritance", not null) =>
                $"'{needsWholeSwarm}' needs every particle's true value, which 'surrogate: inheritance' does not give; use 'surrogate: screening'",
            (_, "screening", _) when problem.Space.Dimension > Screening.MostCoordinates =>
                $"'surrogate: screening' can model {Screening.MostCoordinates} variables (a choice counts once for each value), but there are {problem.Space.Dimension}; use 'surrogate: inheritance', or fewer variables",
            _ => null,
        };
    }

    private static string? ToVariables(Algorithm algorithm, Problem problem) =>
        algorithm.Choice("discrete") == "binary" && !GridAxis.Of(problem.Space).Any(axis => axis.IsBit)
            ? $"{algorithm.Name} moves bits ('discrete: binary'), but the problem has no binary variable; give one 'type: binary', or use another swarm such as pso"
            : null;
}
