using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>A benchmark's shift and rotation, drawn from a seed or read from a file.</summary>
internal static class Placement
{
    // Making a rotation takes the cube of this in steps.
    private const int MostRotated = 1000;

    private static readonly MappingShape Keys = new(
        new("seed", Shape.WholeNumber, "Draws it from this seed"),
        new("file", Shape.Text, "Reads it from this file")
    );

    /// <summary>A seed or a file, alone or under its key.</summary>
    public static Shape Shape { get; } = Shape.Either(Keys, Shape.Text);

    public static double[] ReadShift(StudyValue shift, int dimension, double min, double max)
    {
        var (seed, file) = Source(shift);
        if (file is null)
        {
            var (middle, half) = ((min + max) / 2, (max - min) / 2);
            return
            [
                .. Enumerable
                    .Range(0, dimension)
                    .Select(index => middle + ((-0.8 * half) + (1.6 * half * Uniform(seed, index)))),
            ];
        }

        // CEC's files hold 100 numbers for every dimension up to that.
        var numbers = Table.ReadNumbers(file.ReadFile()).SelectMany(row => row.Values).Take(dimension).ToArray();
        if (numbers.Length < dimension)
            throw file.Mistake(
                Invariant(
                    $"the shift needs {dimension} numbers, but {UserText.Quote(file.Written)} holds {numbers.Length}; add more, or lower 'dimension'"
                )
            );
        var outside = Array.FindIndex(numbers, number => number < min || number > max);
        return outside < 0
            ? numbers
            : throw file.Mistake(
                Invariant(
                    $"{UserText.Quote(file.Written)} puts the optimum of x{outside + 1} at {numbers[outside]}, outside [{min}, {max}]; widen 'bounds'"
                )
            );
    }

    /// <summary>The rows that multiply a column vector.</summary>
    public static double[][] ReadRotation(StudyValue rotate, int dimension)
    {
        var (seed, file) = Source(rotate);
        if (dimension > MostRotated)
            throw rotate.Mistake(
                Invariant(
                    $"a rotation has at most {MostRotated:N0} dimensions, but this one has {dimension:N0}; lower 'dimension', or remove 'rotate'"
                )
            );
        if (file is null)
            return RandomRotation(seed, dimension);

        var numbers = Table.ReadNumbers(file.ReadFile()).SelectMany(row => row.Values).ToArray();
        if (numbers.Length != dimension * dimension)
        {
            throw file.Mistake(
                Invariant(
                    $"the rotation needs {dimension} rows of {dimension} numbers, but {UserText.Quote(file.Written)} holds {numbers.Length} numbers; use the matrix for this dimension"
                )
            );
        }

        // A file's matrix multiplies a row vector, as in CEC 2005.
        return Square(dimension, (row, column) => numbers[(column * dimension) + row]);
    }

    private static (ulong Seed, StudyValue? File) Source(StudyValue value)
    {
        const string Forms = "either {seed: n} or {file: name}";
        if (!value.IsMapping)
            return value.IsNumber ? ((ulong)value.WholeNumber(), null)
                : value.IsScalar ? (0UL, value)
                : throw value.MustBe(Forms);
        return value.Allow(Keys).Entries() switch
        {
            [{ Key: "seed" } seed] => ((ulong)seed.WholeNumber(), null),
            [var file] => (0UL, file),
            _ => throw value.Mistake($"{value.Label} takes {Forms}; give exactly one"),
        };
    }

    /// <summary>Normal draws by Box and Muller's method, made orthonormal by Gram and Schmidt's.</summary>
    private static double[][] RandomRotation(ulong seed, int dimension)
    {
        var rows = Square(dimension, (row, column) =>
        {
            var draw = 2 * ((row * dimension) + column);
            return Math.Sqrt(-2 * LaneMath.Log(1 - Uniform(seed, draw))) * LaneMath.CosTurns(Uniform(seed, draw + 1));
        });
        for (var index = 0; index < dimension; index++)
        {
            var row = rows[index];
            foreach (var earlier in rows.AsSpan(0, index))
            {
                var overlap = Dot(row, earlier);
                for (var column = 0; column < row.Length; column++)
                    row[column] -= overlap * earlier[column];
            }

            var length = Math.Sqrt(Dot(row, row));
            rows[index] = Array.ConvertAll(row, entry => entry / length);
        }

        return rows;
    }

    private static double Dot(double[] left, double[] right)
    {
        var sum = 0.0;
        for (var index = 0; index < left.Length; index++)
            sum += left[index] * right[index];
        return sum;
    }

    private static double Uniform(ulong seed, int index) => RandomStream.ToUniform(RandomStream.Word(seed, index));

    private static double[][] Square(int size, Func<int, int, double> entry) =>
        [
            .. Enumerable
                .Range(0, size)
                .Select(row => Enumerable.Range(0, size).Select(column => entry(row, column)).ToArray()),
        ];
}
