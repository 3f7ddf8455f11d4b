using System.Buffers;
using System.Text.Json.Nodes;

namespace Dunlin.Engine;

/// <summary>
/// What gets optimised. Several threads evaluate one problem at once, so it must keep no state between evaluations,
/// and the same point must always give the same outcome.
/// </summary>
public abstract class Problem
{
    /// <summary>Describes the problem's inputs and outputs.</summary>
    /// <param name="variables">The inputs, in the order in which a point holds them.</param>
    /// <param name="objectives">The outputs; by default one, which is minimised.</param>
    /// <param name="constraints">The conditions; by default none.</param>
    protected Problem(
        IEnumerable<Variable> variables,
        IEnumerable<Objective>? objectives = null,
        IEnumerable<Constraint>? constraints = null
    )
    {
        ArgumentNullException.ThrowIfNull(variables);
        Variables = [.. variables];
        Objectives = [.. objectives ?? [new Objective()]];
        Constraints = [.. constraints ?? []];
        if (Variables.Count == 0 || Objectives.Count == 0)
            throw new ArgumentException("a problem needs at least one variable and one objective");
        var names = new HashSet<string>();
        if (Variables.FirstOrDefault(variable => !names.Add(variable.Name)) is { } twin)
            throw new ArgumentException($"two variables are named '{twin.Name}'; rename one");
        if (Constraints.FirstOrDefault(constraint => !(constraint.Tolerance >= 0)) is { } strict)
            throw new ArgumentException($"the tolerance of the constraint '{strict.Name}' must be at least 0");
    }

    /// <summary>The inputs, in the order in which a point holds them.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The outputs.</summary>
    public IReadOnlyList<Objective> Objectives { get; }

    /// <summary>The conditions that a point must meet.</summary>
    public IReadOnlyList<Constraint> Constraints { get; }

    internal bool HasSeveralObjectives => Objectives.Count > 1;

    /// <summary>Points that every search evaluates first, such as how things are done now. It never ends worse than they are.</summary>
    public virtual IReadOnlyList<IReadOnlyList<double>> KnownPoints => [];

    /// <summary>Rises whenever a change to the code changes outcomes, so that old and new trials are never mixed.</summary>
    internal virtual int Revision => 1;

    /// <summary>Whether evaluations go to the workers, and are stored.</summary>
    internal virtual bool IsCostly => false;

    /// <summary>Whether a point's outcome is shared by all that ask for it.</summary>
    internal virtual bool UsesCache => false;

    /// <summary>Whether the same point gives different values, so that each evaluation has a seed.</summary>
    internal virtual bool IsNoisy => false;

    /// <summary>The constraints that are tested before a point is simulated; null if there are none.</summary>
    internal virtual StatedConstraints? Stated => null;

    // Built once and shared by every trial.
    internal SearchSpace Space => field ??= new(Variables);

    /// <summary>Evaluates one point.</summary>
    public abstract Outcome Evaluate(ReadOnlySpan<double> point);

    /// <summary>Evaluates one point of a noisy search. By default the seed is ignored.</summary>
    /// <param name="point">A value for each variable.</param>
    /// <param name="seed">Positive, different for each evaluation, and the same whenever the trial is run again.</param>
    public virtual Outcome Evaluate(ReadOnlySpan<double> point, int seed) => Evaluate(point);

    /// <summary>Evaluates up to eight points; by default one after the other.</summary>
    internal virtual void Evaluate(in PointBlock block)
    {
        var buffer = ArrayPool<double>.Shared.Rent(Variables.Count);
        var point = buffer.AsSpan(0, Variables.Count);
        for (var lane = 0; lane < block.Count; lane++)
        {
            block.Read(lane, point);
            block.Write(lane, Evaluate(point));
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>What a point means in the user's terms: the <c>details</c> of a result.</summary>
    public virtual JsonObject Describe(ReadOnlySpan<double> point) => [];

    /// <summary>What a report shows of a point.</summary>
    public virtual IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point) => [];

    /// <summary>Evaluates consecutive points of a trial away from their search, exactly as it would have.</summary>
    internal Outcome[] Evaluate(IReadOnlyList<double[]> points, ulong noiseKey)
    {
        LaneMatrix inputs = new(points.Count, Variables.Count),
            values = new(points.Count, Objectives.Count),
            constraints = new(points.Count, Constraints.Count);
        var failures = new string?[points.Count];
        for (var row = 0; row < inputs.Blocks * 8; row++)
            inputs.Write(row, points[Math.Min(row, points.Count - 1)]);
        for (var block = 0; block < inputs.Blocks; block++)
            Evaluate(
                new PointBlock(
                    inputs[block],
                    values[block],
                    constraints[block],
                    failures.AsSpan(block * 8, Math.Min(8, points.Count - (block * 8))),
                    noiseKey + (ulong)(block * 8)
                )
            );
        return
        [
            .. failures.Select(
                (failure, row) =>
                    failure is null ? new Outcome(values.Row(row), constraints.Row(row)) : Outcome.Failed(failure)
            ),
        ];
    }
}
