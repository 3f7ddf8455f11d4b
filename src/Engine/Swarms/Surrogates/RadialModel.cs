using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Engine;

/// <summary>
/// Interpolates several outputs at once by cubic radial basis functions, with a tail of a constant and each
/// coordinate and its square. Coordinates are scaled to the box that holds the fitted points.
/// </summary>
internal sealed class RadialModel(int dimension, int outputs)
{
    // Keeps the equations solvable when points nearly coincide, or are too few or too flat to settle the tail.
    private const double Ridge = 1e-9;

    private readonly double[] _middle = new double[dimension],
        _scale = new double[dimension];
    private readonly ValueScale[] _values = new ValueScale[outputs];
    private readonly List<double> _centres = [],
        _weights = [];

    public bool IsFitted => _weights.Count > 0;

    /// <summary>Half the width of the fitted points along a coordinate.</summary>
    public double Reach(int coordinate) => _scale[coordinate] > 0 ? 1 / _scale[coordinate] : 0;

    /// <summary>Fits samples, each a position followed by its outputs. An output of NaN counts as the highest of the others.</summary>
    public void Fit(double[][] samples)
    {
        _centres.Clear();
        _weights.Clear();
        for (var j = 0; j < dimension; j++)
        {
            var (low, high) = (samples.Min(sample => sample[j]) / 2, samples.Max(sample => sample[j]) / 2);
            (_middle[j], _scale[j]) = (low + high, double.IsFinite(1 / (high - low)) ? 1 / (high - low) : 0);
        }

        for (var output = 0; output < outputs; output++)
            _values[output] = ValueScale.Of(samples.Select(sample => sample[dimension + output]));
        double[][] centres =
        [
            .. samples.Select(sample => _middle.Select((middle, j) => (sample[j] - middle) * _scale[j]).ToArray()),
        ];
        var rows = Equations(centres, samples);
        if (!LinearSystem.Solve(rows))
            return;
        _centres.AddRange(centres.SelectMany(centre => centre));
        _weights.AddRange(rows.SelectMany(row => row[rows.Length..]));
    }

    /// <summary>The outputs at eight positions. It only reads the model, so threads may call it at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(ReadOnlySpan<Lanes> positions, Span<Lanes> predicted)
    {
        Span<Lanes> x = stackalloc Lanes[dimension];
        for (var j = 0; j < x.Length; j++)
            x[j] = (positions[j] - All(_middle[j])) * _scale[j];
        predicted.Clear();
        var weight = 0;
        for (var cell = 0; cell < _centres.Count; )
        {
            var square = Lanes.Zero;
            foreach (var coordinate in x)
            {
                var gap = coordinate - All(_centres[cell++]);
                square += gap * gap;
            }

            Add(predicted, square * Vector512.Sqrt(square), ref weight);
        }

        Add(predicted, Lanes.One, ref weight);
        foreach (var coordinate in x)
            Add(predicted, coordinate, ref weight);
        foreach (var coordinate in x)
            Add(predicted, coordinate * coordinate, ref weight);
        for (var output = 0; output < outputs; output++)
            predicted[output] = _values[output].Restore(predicted[output]);
    }

    public void Sync(SavedState state)
    {
        state.Sync(_middle);
        state.Sync(_scale);
        state.Sync(_values);
        state.Sync(_centres);
        state.Sync(_weights);
    }

    private static double CubedDistance(double[] from, double[] to)
    {
        var square = 0.0;
        for (var j = 0; j < from.Length; j++)
            square += (from[j] - to[j]) * (from[j] - to[j]);
        return square * Math.Sqrt(square);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Span<Lanes> predicted, Lanes term, ref int weight)
    {
        foreach (ref var sum in predicted)
            sum += term * _weights[weight++];
    }

    private double[][] Equations(double[][] centres, double[][] samples)
    {
        var (count, size) = (centres.Length, centres.Length + 1 + (2 * dimension));
        var rows = new double[size][];
        for (var row = 0; row < size; row++)
        {
            rows[row] = new double[size + outputs];
            rows[row][row] = row < count ? Ridge : -Ridge;
        }

        for (var row = 0; row < count; row++)
        {
            for (var other = 0; other < row; other++)
                rows[row][other] = rows[other][row] = CubedDistance(centres[row], centres[other]);
            double[] tail = [1, .. centres[row], .. centres[row].Select(x => x * x)];
            for (var term = 0; term < tail.Length; term++)
                rows[row][count + term] = rows[count + term][row] = tail[term];
            for (var output = 0; output < outputs; output++)
                rows[row][size + output] = _values[output].Reduce(samples[row][dimension + output]);
        }

        return rows;
    }
}
