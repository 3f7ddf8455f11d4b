namespace Dunlin.Engine;

/// <summary>
/// Dense linear equations, solved in one fixed order of arithmetic so that every machine gives the same bits. It is for
/// matrices that are not positive definite, which <see cref="Triangle"/> cannot factor.
/// </summary>
internal static class LinearSystem
{
    /// <summary>Solves <c>A X = B</c> in place, by Gaussian elimination with partial pivoting.</summary>
    /// <param name="rows">Each row of A followed by that row of B. Afterwards X stands where B stood.</param>
    /// <returns>False if a pivot is zero or the solution is not finite.</returns>
    public static bool Solve(double[][] rows)
    {
        var size = rows.Length;
        for (var column = 0; column < size; column++)
        {
            var pivot = column;
            for (var row = column + 1; row < size; row++)
                pivot = Math.Abs(rows[row][column]) > Math.Abs(rows[pivot][column]) ? row : pivot;
            (rows[column], rows[pivot]) = (rows[pivot], rows[column]);
            if (rows[column][column] == 0)
                return false;
            for (var row = column + 1; row < size; row++)
                Vectors.AddScaled(
                    rows[row].AsSpan(column),
                    -rows[row][column] / rows[column][column],
                    rows[column].AsSpan(column)
                );
        }

        for (var column = size - 1; column >= 0; column--)
        {
            var solved = rows[column].AsSpan(size);
            foreach (ref var value in solved)
            {
                value /= rows[column][column];
                if (!double.IsFinite(value))
                    return false;
            }

            for (var row = 0; row < column; row++)
                Vectors.AddScaled(rows[row].AsSpan(size), -rows[row][column], solved);
        }

        return true;
    }
}
