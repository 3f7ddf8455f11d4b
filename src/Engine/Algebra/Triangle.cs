namespace Dunlin.Engine;

/// <summary>The lower half of a symmetric matrix, or a lower triangular one, column by column. A diagonal one stores nothing else.</summary>
internal sealed class Triangle
{
    private readonly double[][] _columns;

    public Triangle(int size, double diagonal, bool isDiagonal = false)
    {
        _columns = [.. Enumerable.Range(0, size).Select(column => new double[isDiagonal ? 1 : size - column])];
        foreach (var column in _columns)
            column[0] = diagonal;
    }

    public ref double this[int row, int column] => ref _columns[column][row - column];

    public void Scale(double factor)
    {
        foreach (var column in _columns)
            Vectors.Scale(column, factor);
    }

    /// <summary>Adds <c>weight * v vᵀ</c>.</summary>
    public void AddOuter(double weight, ReadOnlySpan<double> v)
    {
        for (var k = 0; k < _columns.Length; k++)
            Vectors.AddScaled(_columns[k], weight * v[k], v[k..]);
    }

    /// <summary>Becomes the Cholesky factor of a symmetric matrix plus a ridge. Returns false if that is not positive definite.</summary>
    public bool Factor(Triangle symmetric, double ridge = 0)
    {
        for (var k = 0; k < _columns.Length; k++)
        {
            var column = _columns[k];
            symmetric._columns[k].CopyTo(column, 0);
            column[0] += ridge;
            for (var earlier = _columns[0].Length == 1 ? k : 0; earlier < k; earlier++)
                Vectors.AddScaled(column, -this[k, earlier], _columns[earlier].AsSpan(k - earlier));
            if (!(column[0] > 0 && double.IsFinite(column[0])))
                return false;
            Vectors.Scale(column, 1 / Math.Sqrt(column[0]));
        }

        return true;
    }

    /// <summary><c>L z</c>.</summary>
    public double[] Times(ReadOnlySpan<double> z)
    {
        var y = new double[z.Length];
        for (var k = 0; k < z.Length; k++)
            Vectors.AddScaled(y.AsSpan(k, _columns[k].Length), z[k], _columns[k]);
        return y;
    }

    /// <summary><c>L⁻¹ y</c>.</summary>
    public double[] Under(ReadOnlySpan<double> y)
    {
        double[] z = [.. y];
        for (var k = 0; k < z.Length; k++)
        {
            z[k] /= _columns[k][0];
            Vectors.AddScaled(z.AsSpan(k + 1, _columns[k].Length - 1), -z[k], _columns[k].AsSpan(1));
        }

        return z;
    }

    /// <summary>Solves <c>L Lᵀ x = b</c>.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        var x = Under(b);
        for (var k = x.Length - 1; k >= 0; k--)
        {
            for (var below = 1; below < _columns[k].Length; below++)
                x[k] -= _columns[k][below] * x[k + below];
            x[k] /= _columns[k][0];
        }

        return x;
    }

    public void Sync(SavedState state)
    {
        foreach (var column in _columns)
            state.Sync(column);
    }
}
