using System.Runtime.Intrinsics;

namespace Dunlin.Engine;

/// <summary>A problem that is written once, for eight points at a time. A single point takes the same path.</summary>
internal abstract class LaneProblem : Problem
{
    /// <inheritdoc cref="Problem(IEnumerable{Variable}, IEnumerable{Objective}?, IEnumerable{Constraint}?)"/>
    protected LaneProblem(
        IEnumerable<Variable> variables,
        IEnumerable<Objective>? objectives = null,
        IEnumerable<Constraint>? constraints = null
    )
        : base(variables, objectives, constraints) { }

    /// <inheritdoc/>
    internal abstract override void Evaluate(in PointBlock block);

    /// <inheritdoc/>
    public sealed override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        var (points, values, constraints) = (
            new Lanes[point.Length],
            new Lanes[Objectives.Count],
            new Lanes[Constraints.Count]
        );
        var failures = new string?[1];
        for (var index = 0; index < point.Length; index++)
            points[index] = Vector512.Create(point[index]);
        Evaluate(new PointBlock(points, values, constraints, failures, noiseKey: 0));
        return failures[0] is { } reason
            ? Outcome.Failed(reason)
            : new Outcome([.. values.Select(Vector512.ToScalar)], [.. constraints.Select(Vector512.ToScalar)]);
    }
}
