namespace Dunlin.Engine;

/// <summary>The points y for which <c>Normal · y + Offset</c> is at most 0.</summary>
internal readonly record struct HalfSpace(double[] Normal, double Offset);

/// <summary>
/// Finds the shortest vector that lies in some half-spaces, by the dual active-set method (Goldfarb and Idnani,
/// Mathematical Programming 27, 1983). Every strictly convex quadratic programme can be put in this form.
/// </summary>
internal sealed class LeastDistance
{
    private const double Tolerance = 1e-12;

    private readonly IReadOnlyList<HalfSpace> _halfSpaces;
    private readonly double[] _lengths;
    private readonly List<int> _active = [];

    // The active normals as Q R: an orthonormal basis, and each normal's coefficients in it.
    private readonly List<double[]> _basis = [];
    private readonly List<double[]> _coefficients = [];

    private LeastDistance(int dimension, IReadOnlyList<HalfSpace> halfSpaces)
    {
        _halfSpaces = halfSpaces;
        _lengths = [.. halfSpaces.Select(halfSpace => Vectors.Length(halfSpace.Normal))];
        Point = new double[dimension];
        Multipliers = new double[halfSpaces.Count];
    }

    public double[] Point { get; }

    /// <summary>The Lagrange multiplier of each half-space.</summary>
    public double[] Multipliers { get; }

    /// <summary>The solution, or null if the half-spaces have no point in common.</summary>
    public static LeastDistance? Solve(int dimension, IReadOnlyList<HalfSpace> halfSpaces)
    {
        var solution = new LeastDistance(dimension, halfSpaces);
        for (var round = 0; round < 20 + (4 * halfSpaces.Count); round++)
        {
            if (solution.MostViolated() is not { } violated)
                return solution;
            if (!solution.Activate(violated))
                return null;
        }

        return null;
    }

    private double Excess(int index) => Vectors.Dot(Point, _halfSpaces[index].Normal) + _halfSpaces[index].Offset;

    private int? MostViolated()
    {
        int? worst = null;
        var furthest = Tolerance * Vectors.Length(Point);
        for (var index = 0; index < _lengths.Length; index++)
        {
            var distance = Excess(index) / _lengths[index];
            if (distance > furthest && !_active.Contains(index))
            {
                worst = index;
                furthest = distance;
            }
        }

        return worst;
    }

    /// <summary>
    /// Moves onto a half-space, and drops those that then no longer bind. Returns false if it cannot be reached.
    /// </summary>
    private bool Activate(int entering)
    {
        while (true)
        {
            var (direction, inBasis) = Orthogonalise(entering);
            var shares = InActiveNormals(inBasis);
            var freedom = Vectors.Length(direction);
            var fullStep =
                freedom > 1e-9 * _lengths[entering] ? Excess(entering) / (freedom * freedom) : double.PositiveInfinity;
            var (leaving, partialStep) = FirstToLeave(shares);
            var step = Math.Min(fullStep, partialStep);
            if (!double.IsFinite(step))
                return false;

            Vectors.AddScaled(Point, -step, direction);
            Multipliers[entering] += step;
            for (var place = 0; place < shares.Length; place++)
                Multipliers[_active[place]] -= step * shares[place];
            if (fullStep <= partialStep)
            {
                Add(entering);
                return true;
            }

            Drop(leaving);
        }
    }

    private (int Place, double Step) FirstToLeave(double[] shares)
    {
        var first = (Place: -1, Step: double.PositiveInfinity);
        for (var place = 0; place < shares.Length; place++)
        {
            var step = Multipliers[_active[place]] / shares[place];
            if (shares[place] > 0 && step < first.Step)
                first = (place, step);
        }

        return first;
    }

    private (double[] Remainder, double[] InBasis) Orthogonalise(int index)
    {
        double[] remainder = [.. _halfSpaces[index].Normal];
        var inBasis = new double[_basis.Count];
        for (var place = 0; place < inBasis.Length; place++)
        {
            inBasis[place] = Vectors.Dot(remainder, _basis[place]);
            Vectors.AddScaled(remainder, -inBasis[place], _basis[place]);
        }

        return (remainder, inBasis);
    }

    private double[] InActiveNormals(double[] inBasis)
    {
        double[] shares = [.. inBasis];
        for (var place = shares.Length - 1; place >= 0; place--)
        {
            shares[place] /= _coefficients[place][place];
            Vectors.AddScaled(shares.AsSpan(0, place), -shares[place], _coefficients[place]);
        }

        return shares;
    }

    private void Add(int index)
    {
        var (remainder, inBasis) = Orthogonalise(index);
        var length = Vectors.Length(remainder);
        _active.Add(index);
        _basis.Add(Vectors.Scaled(remainder, 1 / length));
        _coefficients.Add([.. inBasis, length]);
    }

    private void Drop(int place)
    {
        Multipliers[_active[place]] = 0;
        var later = _active[(place + 1)..];
        _active.RemoveRange(place, later.Count + 1);
        _basis.RemoveRange(place, later.Count + 1);
        _coefficients.RemoveRange(place, later.Count + 1);
        later.ForEach(Add);
    }
}
