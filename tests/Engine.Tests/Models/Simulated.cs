namespace Dunlin.Engine.Tests;

/// <summary>A costly problem made of a function, as a program is. It remembers every point that it simulates.</summary>
internal sealed class Simulated : Problem
{
    private readonly Func<double[], Outcome> _function;

    /// <param name="variables">Its inputs.</param>
    /// <param name="function">Gives the values, and the constraints that the simulator computes.</param>
    /// <param name="objectives">How many values it gives.</param>
    /// <param name="stated">A problem whose constraints depend on the variables alone.</param>
    public Simulated(Variable[] variables, Func<double[], Outcome> function, int objectives = 1, Problem? stated = null)
        : base(
            variables,
            Enumerable.Range(1, objectives).Select(number => new Objective($"f{number}")),
            [.. stated?.Constraints ?? [], new Constraint("constraints") { IsImplied = true }]
        )
    {
        _function = function;
        Stated = stated is null ? null : new(stated, First: 0);
    }

    public List<double[]> Points { get; } = [];

    /// <summary>The deviation of normal noise on its value.</summary>
    public double Noise { get; init; }

    public bool IsCached { get; init; } = true;

    internal override bool IsCostly => true;

    internal override bool UsesCache => IsCached;

    internal override bool IsNoisy => Noise > 0;

    internal override StatedConstraints? Stated { get; }

    public override Outcome Evaluate(ReadOnlySpan<double> point) => Evaluate(point, seed: 1);

    public override Outcome Evaluate(ReadOnlySpan<double> point, int seed)
    {
        Points.Add(point.ToArray());
        var reply = _function(Points[^1]);
        if (reply.Failure is not null)
            return reply;
        var noise = Noise * new RandomStream((ulong)seed).Normal();
        var stated = Stated?.Formulas.Evaluate(point).Constraints ?? [];
        return new([.. reply.Values.Select(value => value + noise)], [.. stated, Constraint.Fold(reply.Constraints)])
        {
            UnnamedConstraints = reply.Constraints,
        };
    }

    /// <summary>Runs <c>auto</c> on it.</summary>
    public TrialResult Solve(long evaluations, int? parallel = 1, int trial = 1) =>
        new Search(
            this,
            options: TestProblems.Evaluations(evaluations) with
            {
                Parallel = parallel,
                Trial = trial,
            }
        ).Run();

    /// <summary>The middle of five trials' best values, of which an infeasible one counts as infinite.</summary>
    public double Median(long evaluations, int? parallel = 1)
    {
        var bests = Enumerable.Range(1, 5).Select(trial => Solve(evaluations, parallel, trial).Best);
        return bests
            .Select(best => best is { IsFeasible: true } ? best.Value : double.PositiveInfinity)
            .Order()
            .ElementAt(2);
    }
}
