using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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

    /// <summary>
    /// The dot product over the length of the first row. It keeps eight partial sums at any vector width, and adds them in
    /// one fixed order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var sum = 0.0;
        var index = 0;
        if (first.Length >= Lanes.Count)
        {
            var sums = Lanes.Zero;
            for (; index <= first.Length - Lanes.Count; index += Lanes.Count)
                sums += Vector512.Create(first[index..]) * Vector512.Create(second[index..]);
            sum = SumInOrder(sums);
        }

        for (; index < first.Length; index++)
            sum += first[index] * second[index];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SumInOrder(Lanes lanes)
    {
        var four = lanes.GetLower() + lanes.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    public static double Length(ReadOnlySpan<double> row) => Math.Sqrt(SquaredLength(row));

    public static double[] Difference(double[] first, double[] second)
    {
        double[] difference = [.. first];
        AddScaled(difference, -1, second);
        return difference;
    }

    public static double[] Scaled(double[] row, double factor)
    {
        double[] scaled = [.. row];
        Scale(scaled, factor);
        return scaled;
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
