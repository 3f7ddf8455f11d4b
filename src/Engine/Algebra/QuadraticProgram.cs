namespace Dunlin.Engine;

/// <summary>
/// Minimises <c>gradient · d + ½ dᵀ B d</c> over the steps d that lie in a box and in some half-spaces.
/// </summary>
/// <param name="gradient">The linear term.</param>
/// <param name="curvature">The factor of B; null for the identity.</param>
/// <param name="low">The least step in each coordinate.</param>
/// <param name="high">The greatest.</param>
internal sealed class QuadraticProgram(double[] gradient, Cholesky? curvature, double[] low, double[] high)
{
    /// <summary>The step and the multiplier of each half-space, or null if no step is feasible.</summary>
    public (double[] Step, double[] Multipliers)? Solve(IReadOnlyList<HalfSpace> halfSpaces)
    {
        // With y = Lᵀ d + L⁻¹ g, the objective is ½ |y|² and a constant.
        var shift = Whitened(gradient);
        HalfSpace InTermsOfY(HalfSpace halfSpace)
        {
            var normal = Whitened(halfSpace.Normal);
            return new(normal, halfSpace.Offset - Vectors.Dot(normal, shift));
        }

        // Most bounds never bind, so each is added only once a solution has passed it.
        List<HalfSpace> rows = [.. halfSpaces.Select(InTermsOfY)];
        HashSet<(int Coordinate, bool IsUpper)> added = [];
        while (LeastDistance.Solve(gradient.Length, rows) is { } solution)
        {
            var step = Vectors.Difference(solution.Point, shift);
            curvature?.SolveUpper(step);
            var before = rows.Count;
            for (var j = 0; j < step.Length; j++)
            {
                var isUpper = step[j] > high[j];
                if ((isUpper || step[j] < low[j]) && added.Add((j, isUpper)))
                    rows.Add(InTermsOfY(Bound(j, isUpper)));
                step[j] = Math.Clamp(step[j], low[j], high[j]);
            }

            if (rows.Count == before)
                return step.All(double.IsFinite) ? (step, solution.Multipliers[..halfSpaces.Count]) : null;
        }

        return null;
    }

    private HalfSpace Bound(int coordinate, bool isUpper)
    {
        var normal = new double[gradient.Length];
        normal[coordinate] = isUpper ? 1 : -1;
        return new(normal, isUpper ? -high[coordinate] : low[coordinate]);
    }

    private double[] Whitened(double[] row)
    {
        double[] whitened = [.. row];
        curvature?.SolveLower(whitened);
        return whitened;
    }
}
