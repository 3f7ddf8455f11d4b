using System.Buffers;
using System.Runtime.CompilerServices;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>A landscape whose optimum is moved to a new centre, and which may be turned about it.</summary>
/// <param name="landscape">The function where it customarily stands.</param>
/// <param name="optimum">Its optimum there.</param>
/// <param name="centre">The new place of the optimum.</param>
/// <param name="rotation">Rows that each give one coordinate from the offset to the centre.</param>
/// <param name="walls">Bounds beyond which the function gives way to a rising wall.</param>
internal sealed class MovedLandscape(
    Landscape landscape,
    double[] optimum,
    double[] centre,
    double[][]? rotation,
    (double Min, double Max)? walls
)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes At(ReadOnlySpan<Lanes> x)
    {
        var scratch = ArrayPool<Lanes>.Shared.Rent(2 * x.Length);
        var z = scratch.AsSpan(0, x.Length);
        for (var index = 0; index < z.Length; index++)
            z[index] = x[index] - All(centre[index]);
        if (rotation is not null)
            z = Rotate(rotation, z, scratch.AsSpan(x.Length, x.Length));
        for (var index = 0; index < z.Length; index++)
            z[index] += All(optimum[index]);
        var rise = walls is var (min, max) ? Confine(z, All(min), All(max)) : Lanes.Zero;
        var value = landscape(z) + rise;
        ArrayPool<Lanes>.Shared.Return(scratch);
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Lanes> Rotate(double[][] rows, ReadOnlySpan<Lanes> offset, Span<Lanes> turned)
    {
        for (var index = 0; index < turned.Length; index++)
        {
            var (row, sum) = (rows[index], Lanes.Zero);
            for (var column = 0; column < offset.Length; column++)
                sum = Fma(All(row[column]), offset[column], sum);
            turned[index] = sum;
        }

        return turned;
    }

    /// <summary>Moves the points within the walls, and gives the square of how far they went.</summary>
    private static Lanes Confine(Span<Lanes> z, Lanes min, Lanes max)
    {
        var rise = Lanes.Zero;
        foreach (ref var coordinate in z)
        {
            var inside = Clamp(coordinate, min, max);
            rise = Fma(coordinate - inside, coordinate - inside, rise);
            coordinate = inside;
        }

        return rise;
    }
}
