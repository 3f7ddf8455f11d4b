namespace Dunlin.Engine;

/// <summary>A smooth function's value and gradient at one point.</summary>
internal readonly record struct Tangent(double Value, double[] Gradient)
{
    public Tangent Scaled(double factor) => new(Value * factor, Vectors.Scaled(Gradient, factor));

    public Tangent Plus(double constant) => this with { Value = Value + constant };
}

/// <summary>
/// Sequential quadratic programming with damped BFGS updates and an L1 merit function (Powell, 1978; Nocedal and
/// Wright, Numerical Optimization, chapter 18). It is for cheap models whose variables and gradients have a size of
/// about 1.
/// </summary>
internal sealed class Sqp
{
    private const double LeastStep = 1e-10;
    private const int MostHalvings = 12;

    // Where the linearised constraints have no solution, a step removes only such a share of each violation.
    private static readonly double[] RestoredShares = [1, 0.5, 0.2, 0.05, 0.01, 0];

    private readonly Func<double[], Tangent[]> _functions;
    private readonly double[] _low;
    private readonly double[] _high;
    private readonly double[][] _hessian;
    private readonly double[] _penalties;

    private Sqp(Func<double[], Tangent[]> functions, double[] start, double[] low, double[] high)
    {
        _functions = functions;
        _low = low;
        _high = high;
        Point = start;
        Tangents = functions(start);
        Multipliers = new double[Tangents.Length];
        _penalties = new double[Tangents.Length];
        _hessian = [.. start.Select(_ => new double[start.Length])];
        for (var j = 0; j < start.Length; j++)
            _hessian[j][j] = 1;
    }

    public double[] Point { get; private set; }

    /// <summary>The functions at the <see cref="Point"/>.</summary>
    public Tangent[] Tangents { get; private set; }

    /// <summary>The Lagrange multiplier of each constraint, at its place among the functions.</summary>
    public double[] Multipliers { get; private set; }

    /// <summary>
    /// A local minimum within a box or, where the constraints cannot be met, a point that comes nearer to them.
    /// </summary>
    /// <param name="functions">The objective, and then the constraints, which must be at most 0.</param>
    /// <param name="start">A point of the box.</param>
    /// <param name="low">The least value of each variable.</param>
    /// <param name="high">The greatest.</param>
    public static Sqp Minimise(Func<double[], Tangent[]> functions, double[] start, double[] low, double[] high)
    {
        var search = new Sqp(functions, start, low, high);
        var iterations = Math.Min(100, 20 + (4 * start.Length));
        while (iterations-- > 0 && search.Iterate()) { }

        return search;
    }

    private bool Iterate()
    {
        if (Direction() is not { } direction || Vectors.Length(direction) < LeastStep)
            return false;
        var merit = Merit(Tangents);
        for (var halvings = 0; halvings < MostHalvings; halvings++)
        {
            var point = Along(direction);
            var tangents = _functions(point);
            if (Merit(tangents) < merit)
            {
                var gradientChange = Vectors.Difference(LagrangianGradient(tangents), LagrangianGradient(Tangents));
                UpdateHessian(direction, gradientChange);
                Point = point;
                Tangents = tangents;
                return true;
            }

            Vectors.Scale(direction, halvings < 2 ? 0.5 : 0.2);
        }

        return false;
    }

    private double[]? Direction()
    {
        var curvature = Cholesky.Of(_hessian.Select((row, j) => row[..(j + 1)]));
        var low = Vectors.Difference(_low, Point);
        var high = Vectors.Difference(_high, Point);
        var program = new QuadraticProgram(Tangents[0].Gradient, curvature, low, high);
        foreach (var share in RestoredShares)
        {
            var halfSpaces = Tangents[1..]
                .Select(each => new HalfSpace(each.Gradient, each.Value > 0 ? share * each.Value : each.Value));
            if (program.Solve([.. halfSpaces]) is not var (step, multipliers))
                continue;
            Multipliers = [0, .. multipliers];
            for (var index = 1; index < _penalties.Length; index++)
                _penalties[index] = Math.Max(1.5 * Multipliers[index], (_penalties[index] + Multipliers[index]) / 2);
            return step;
        }

        return null;
    }

    private double[] Along(double[] step)
    {
        var point = new double[step.Length];
        for (var j = 0; j < point.Length; j++)
            point[j] = Math.Clamp(Point[j] + step[j], _low[j], _high[j]);
        return point;
    }

    private double Merit(Tangent[] tangents)
    {
        var merit = tangents[0].Value;
        for (var index = 1; index < tangents.Length; index++)
            merit += _penalties[index] * Math.Max(0, tangents[index].Value);
        return merit;
    }

    private double[] LagrangianGradient(Tangent[] tangents)
    {
        double[] gradient = [.. tangents[0].Gradient];
        for (var index = 1; index < tangents.Length; index++)
            Vectors.AddScaled(gradient, Multipliers[index], tangents[index].Gradient);
        return gradient;
    }

    // Powell's damping keeps the matrix positive definite where the Lagrangian is not convex.
    private void UpdateHessian(double[] s, double[] y)
    {
        double[] bs = [.. _hessian.Select(row => Vectors.Dot(row, s))];
        var sbs = Vectors.Dot(s, bs);
        var sy = Vectors.Dot(s, y);
        if (sy < 0.2 * sbs)
        {
            var theta = 0.8 * sbs / (sbs - sy);
            Vectors.Scale(y, theta);
            Vectors.AddScaled(y, 1 - theta, bs);
            sy = 0.2 * sbs;
        }

        if (!(sbs > 0 && double.IsFinite(sy)))
            return;
        for (var j = 0; j < s.Length; j++)
        {
            Vectors.AddScaled(_hessian[j], y[j] / sy, y);
            Vectors.AddScaled(_hessian[j], -bs[j] / sbs, bs);
        }
    }
}
