using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dunlin.Engine;

/// <summary>Arithmetic on rows of numbers that gives the same bits at any vector width: element by element, or strictly in order.</summary>
internal static class Vectors
{
    /// <summary><c>sum += factor * row</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> row)
    {
        var index = 0;
        for (; index <= sum.Length - Vector<double>.Count; index += Vector<double>.Count)
            (new Vector<double>(sum[index..]) + (new Vector<double>(row[index..]) * factor)).CopyTo(sum[index..]);
        for (; index < sum.Length; index++)
            sum[index] += row[index] * factor;
    }

    public static void Scale(Span<double> row, double factor)
    {
        foreach (ref var number in row)
            number *= factor;
    }

    public static double SquaredLength(ReadOnlySpan<double> row)
    {
        var sum = 0.0;
        foreach (var number in row)
            sum += number * number;
        return sum;
    }
}
