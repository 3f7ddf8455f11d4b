namespace Dunlin.Engine;

/// <summary>The eigenvalues and eigenvectors of a symmetric matrix, by Jacobi's cyclic rotations.</summary>
internal static class Eigen
{
    private const int MostSweeps = 12;

    /// <param name="matrix">Its rows, which are overwritten.</param>
    /// <returns>The eigenvalues, and a unit vector for each.</returns>
    public static (double[] Values, double[][] Vectors) Of(double[][] matrix)
    {
        var size = matrix.Length;
        double[][] vectors = [.. matrix.Select(_ => new double[size])];
        for (var j = 0; j < size; j++)
            vectors[j][j] = 1;
        var negligible = 1e-8 * matrix.Sum(row => row.Sum(Math.Abs)) / size;
        var hasRotated = true;
        for (var sweep = 0; hasRotated && sweep < MostSweeps; sweep++)
        {
            hasRotated = false;
            for (var p = 0; p < size; p++)
            {
                for (var q = p + 1; q < size; q++)
                {
                    if (!(Math.Abs(matrix[p][q]) > negligible))
                        continue;
                    Annihilate(matrix, vectors, p, q);
                    hasRotated = true;
                }
            }
        }

        return ([.. matrix.Select((row, j) => row[j])], vectors);
    }

    private static void Annihilate(double[][] matrix, double[][] vectors, int p, int q)
    {
        var cotangent = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
        var tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + (cotangent * cotangent)));
        var cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
        var sine = tangent * cosine;
        foreach (var row in matrix)
            Rotate(ref row[p], ref row[q], cosine, sine);
        for (var j = 0; j < matrix.Length; j++)
        {
            Rotate(ref matrix[p][j], ref matrix[q][j], cosine, sine);
            Rotate(ref vectors[p][j], ref vectors[q][j], cosine, sine);
        }
    }

    private static void Rotate(ref double first, ref double second, double cosine, double sine) =>
        (first, second) = ((cosine * first) - (sine * second), (sine * first) + (cosine * second));
}
