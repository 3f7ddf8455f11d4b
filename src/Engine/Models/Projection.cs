namespace Dunlin.Engine;

/// <summary>Moves points onto the constraints that depend on the variables alone.</summary>
internal sealed class Projection(StatedConstraints stated, UnitSpace space)
{
    private const int MostNewtonSteps = 25;
    private const int MostDiscreteMoves = 60;
    private const double DifferenceStep = 1e-7;

    // How far inside an inequality to aim, in the unit space, so that rounding leaves the point inside.
    private const double Clearance = 1e-12;

    // A Jacobian costs the square of the number of axes. Beyond this, points are only tested.
    private const int MostAxes = 2000;

    private IReadOnlyList<Constraint> Constraints => stated.Formulas.Constraints;

    public int Equalities => Constraints.Count(constraint => constraint.IsEquality);

    /// <summary>Whether every formula is a number at a place, so that it can be moved from there.</summary>
    public bool IsDefinedAt(double[] unit) => double.IsFinite(Violation(unit));

    public bool Allows(double[] unit) => Violation(unit) == 0;

    /// <summary>
    /// A point near to one that the variables can take, which also meets the constraints; null if none was found.
    /// </summary>
    public double[]? Project(double[] unit, RandomStream random)
    {
        if (Allows(unit))
            return unit;
        var approached = Approach(unit, random);
        return Allows(approached) ? approached : null;
    }

    /// <summary>
    /// A point near to one that the variables can take, which meets the constraints or comes as near to them as was
    /// found.
    /// </summary>
    public double[] Approach(double[] unit, RandomStream random)
    {
        if (space.Dimension > MostAxes)
            return unit;
        var relaxed = Newton(unit, space.Ordered);

        // Where even values between the steps do not help, only another choice can.
        var mayMove = space.Discrete.Length > 0 && (space.Choices.Length > 0 || RelaxedViolation(relaxed) == 0);
        var best = space.Snap(relaxed);
        if (space.Discrete.Length > 0)
            best = Newton(best, space.Continuous);
        var least = Violation(best);
        for (var move = 0; least > 0 && mayMove && move < MostDiscreteMoves; move++)
        {
            var moved = Newton(MoveDiscretely(best, random), space.Continuous);
            var violation = Violation(moved);
            if (violation > least)
                continue;
            best = moved;
            least = violation;
        }

        return best;
    }

    /// <summary>
    /// The constraints as functions that must be at most 0, with their gradients along some axes by central
    /// differences. An equality gives two.
    /// </summary>
    public List<Tangent> Linearise(double[] unit, int[] axes)
    {
        List<double[]> points = [space.RelaxedPointAt(unit)];
        var widths = new double[axes.Length];
        double[] moved = [.. unit];
        foreach (var (place, axis) in axes.Index())
        {
            var above = moved[axis] = Math.Min(1, unit[axis] + DifferenceStep);
            points.Add(space.RelaxedPointAt(moved));
            var below = moved[axis] = Math.Max(0, unit[axis] - DifferenceStep);
            points.Add(space.RelaxedPointAt(moved));
            moved[axis] = unit[axis];
            widths[place] = above - below;
        }

        var outcomes = stated.Formulas.Evaluate(points, noiseKey: 0);
        List<Tangent> tangents = [];
        foreach (var (index, constraint) in Constraints.Index())
        {
            var gradient = new double[axes.Length];
            for (var place = 0; place < gradient.Length; place++)
            {
                var rise = outcomes[(2 * place) + 1].Constraints[index] - outcomes[(2 * place) + 2].Constraints[index];
                gradient[place] = double.IsFinite(rise) ? rise / widths[place] : 0;
            }

            var tangent = new Tangent(outcomes[0].Constraints[index], gradient);
            if (constraint.IsEquality)
            {
                // A thin band, where two exact half-spaces could miss each other by a rounding error.
                var halfWidth = 1e-3 * constraint.Tolerance;
                tangents.Add(tangent.Plus(-halfWidth));
                tangents.Add(tangent.Scaled(-1).Plus(-halfWidth));
            }
            else
            {
                tangents.Add(tangent);
            }
        }

        return tangents;
    }

    private double Violation(double[] unit) =>
        stated.Violation(stated.Formulas.Evaluate(space.PointAt(unit)).Constraints);

    private double RelaxedViolation(double[] unit) =>
        stated.Violation(stated.Formulas.Evaluate(space.RelaxedPointAt(unit)).Constraints);

    private double[] MoveDiscretely(double[] unit, RandomStream random)
    {
        double[] moved = [.. unit];

        // An equality on whole numbers takes two moves at once.
        for (var moves = 1 + random.Below(2); moves > 0; moves--)
        {
            var axis = space.Discrete[random.Below(space.Discrete.Length)];
            moved[axis] = space.Neighbour(axis, moved[axis], isUpwards: random.Below(2) == 0, random);
        }

        return moved;
    }

    /// <summary>
    /// Takes the shortest steps along some axes that meet the linearised constraints, until the true ones hold.
    /// </summary>
    private double[] Newton(double[] start, int[] axes)
    {
        double[] unit = [.. start];
        for (var steps = 0; steps < MostNewtonSteps && axes.Length > 0; steps++)
        {
            if (RelaxedViolation(unit) is 0 or double.PositiveInfinity || NewtonStep(unit, axes) is not { } step)
                break;
            foreach (var (place, axis) in axes.Index())
                unit[axis] = Math.Clamp(unit[axis] + step[place], 0, 1);
        }

        return unit;
    }

    private double[]? NewtonStep(double[] unit, int[] axes)
    {
        var tangents = Linearise(unit, axes);
        double[] low = [.. axes.Select(axis => -unit[axis])];
        double[] high = [.. axes.Select(axis => 1 - unit[axis])];
        var program = new QuadraticProgram(new double[axes.Length], curvature: null, low, high);
        double[]? Solve(Func<Tangent, double> offset) =>
            program.Solve([.. tangents.Select(each => new HalfSpace(each.Gradient, offset(each)))])?.Step;

        // Far from a curved constraint its linearisation may not reach into the box, and a part of the way must do.
        return Solve(each => each.Value + (Clearance * Vectors.Length(each.Gradient)))
            ?? Solve(each => each.Value)
            ?? Solve(each => each.Value > 0 ? each.Value / 4 : each.Value)
            ?? Solve(each => each.Value > 0 ? each.Value / 50 : each.Value);
    }
}
