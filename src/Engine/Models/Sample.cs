namespace Dunlin.Engine;

/// <summary>An observation as the models see it.</summary>
internal sealed class Sample
{
    public Sample(Observation observation, UnitSpace space, Problem problem)
    {
        Observation = observation;
        Unit = space.UnitOf(observation.Point);
        Costs = [.. observation.Costs.Select(Bounded)];
        Limits = observation.Score.IsFailure ? [] : [.. LimitsOf(observation, problem).Select(Bounded)];
    }

    public Observation Observation { get; }

    /// <summary>Its place in the <see cref="UnitSpace"/>.</summary>
    public double[] Unit { get; }

    /// <summary>
    /// The constraints that only a simulation can tell, each as a value that must be at most 0. An equality gives two.
    /// </summary>
    public double[] Limits { get; }

    public Score Score => Observation.Score;

    public double[] Costs { get; }

    public double Cost => Costs[0];

    // Some simulators reply with the largest number there is, whose differences and squares would overflow.
    private static double Bounded(double value) => Math.Clamp(value, -1e100, 1e100);

    private static IEnumerable<double> LimitsOf(Observation observation, Problem problem)
    {
        foreach (var (index, constraint) in problem.Constraints.Index())
        {
            var value = observation.Constraints[index];
            if (problem.Stated?.Holds(index) == true)
                continue;

            // A program that replied with no constraint has 0 for their sum. A known point may have the sum alone.
            if (constraint.IsImplied && (observation.Unnamed.Length > 0 || value == 0))
            {
                foreach (var part in observation.Unnamed)
                    yield return part;
                continue;
            }

            yield return value - constraint.Tolerance;
            if (constraint.IsEquality)
                yield return -value - constraint.Tolerance;
        }
    }
}
