namespace Dunlin.Engine;

/// <summary>
/// The constraints of a costly problem that depend on its variables alone, and so cost no simulation.
/// </summary>
/// <param name="Formulas">A cheap problem that has just those constraints.</param>
/// <param name="First">The place of the first of them among the costly problem's constraints.</param>
internal sealed record StatedConstraints(Problem Formulas, int First)
{
    public bool Holds(int constraint) => constraint >= First && constraint < First + Formulas.Constraints.Count;

    /// <summary>
    /// By how much some values of the formulas miss them, in all. It is infinite if one is not a number.
    /// </summary>
    public double Violation(IReadOnlyList<double> values)
    {
        var sum = 0.0;
        for (var index = 0; index < values.Count; index++)
            sum += double.IsFinite(values[index])
                ? Formulas.Constraints[index].Violation(values[index])
                : double.PositiveInfinity;
        return sum;
    }

    /// <summary>
    /// What a search is told of a point that breaks them, in place of a simulation; null if it meets them.
    /// </summary>
    public Outcome? Refusal(Problem problem, double[] point)
    {
        var values = Formulas.Evaluate(point).Constraints;
        if (Outcome.NotFinite([], values) is { } reason)
            return Outcome.Failed(reason);
        var violation = Violation(values);
        if (violation == 0)
            return null;
        var constraints = new double[problem.Constraints.Count];
        for (var index = 0; index < values.Count; index++)
            constraints[First + index] = values[index];

        // Its cost is unknown. For the methods that weigh costs against violations, it stands in as worse than any
        // other.
        var cost = Score.Unsimulated(violation).Cost;
        return new([.. problem.Objectives.Select(objective => objective.Sign * cost)], constraints)
        {
            IsUnsimulated = true,
        };
    }
}
