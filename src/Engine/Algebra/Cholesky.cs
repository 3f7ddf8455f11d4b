using System.Runtime.CompilerServices;

namespace Dunlin.Engine;

/// <summary>The factor L of a positive definite matrix K = L Lᵀ, which grows a row at a time.</summary>
internal sealed class Cholesky
{
    private readonly List<double[]> _rows = [];

    public int Size => _rows.Count;

    /// <summary>Factors a matrix that is given by its lower half, whose rows it takes over.</summary>
    /// <param name="lowerRows">Row i has i + 1 numbers.</param>
    public static Cholesky Of(IEnumerable<double[]> lowerRows)
    {
        var factor = new Cholesky();
        foreach (var row in lowerRows)
            factor.Append(row);
        return factor;
    }

    public double Diagonal(int row) => _rows[row][row];

    /// <summary>
    /// Adds a row of K, up to its diagonal, and takes the array over. A pivot that rounding has eaten is raised, which
    /// is the same as a little more noise on that row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Append(double[] row)
    {
        const double LeastPivotShare = 1e-14;
        var size = Size;
        SolveLower(row.AsSpan(0, size));
        var pivot = row[size] - Vectors.Dot(row.AsSpan(0, size), row);
        var least = Math.Max(LeastPivotShare * row[size], 1e-300);
        row[size] = Math.Sqrt(pivot > least ? pivot : Math.Max(least, -pivot));
        _rows.Add(row);
    }

    /// <summary>Replaces b with <c>L⁻¹ b</c>. A shorter b uses the first rows alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<double> b)
    {
        for (var i = 0; i < b.Length; i++)
        {
            var row = _rows[i];
            b[i] = (b[i] - Vectors.Dot(b[..i], row)) / row[i];
        }
    }

    /// <summary><see cref="SolveLower(Span{double})"/> for eight vectors at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<Lanes> b)
    {
        for (var i = 0; i < b.Length; i++)
        {
            var row = _rows[i];

            // Two sums, so that neither waits for the other.
            var even = Lanes.Zero;
            var odd = Lanes.Zero;
            var j = 0;
            for (; j + 1 < i; j += 2)
            {
                even += b[j] * row[j];
                odd += b[j + 1] * row[j + 1];
            }

            if (j < i)
                even += b[j] * row[j];
            b[i] = (b[i] - (even + odd)) * (1 / row[i]);
        }
    }

    /// <summary>Replaces b with <c>L⁻ᵀ b</c>.</summary>
    public void SolveUpper(Span<double> b)
    {
        for (var i = b.Length - 1; i >= 0; i--)
        {
            b[i] /= _rows[i][i];
            Vectors.AddScaled(b[..i], -b[i], _rows[i]);
        }
    }

    /// <summary>The lower half of <c>K⁻¹</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Inverse()
    {
        var inverseFactor = new double[Size][];
        var inverse = new double[Size][];
        for (var i = 0; i < Size; i++)
        {
            var row = inverseFactor[i] = new double[i + 1];
            row[i] = 1;
            for (var j = 0; j < i; j++)
                Vectors.AddScaled(row.AsSpan(0, j + 1), -_rows[i][j], inverseFactor[j]);
            Vectors.Scale(row, 1 / _rows[i][i]);

            inverse[i] = new double[i + 1];
            for (var j = 0; j <= i; j++)
                Vectors.AddScaled(inverse[j], row[j], row);
        }

        return inverse;
    }
}
