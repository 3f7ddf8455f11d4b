using System.Numerics;
using Dunlin.Engine;
using Piece = System.Numerics.Vector<double>;

namespace Dunlin.Problems;

/// <summary>One step of a formula: a static method on a register of lanes. Compiled code and constant folding both call it.</summary>
internal sealed class Operation
{
    private Operation(Delegate function, int arity) => (Function, Arity) = (function, arity);

    public static Operation Add { get; } = Binary(Vector.Add);

    public static Operation Subtract { get; } = Binary(Vector.Subtract);

    public static Operation Multiply { get; } = Binary(Vector.Multiply);

    public static Operation Divide { get; } = Binary(Vector.Divide);

    public static Operation Negate { get; } = Unary(Vector.Negate);

    public static Operation Power { get; } = Binary(LaneMath.Pow);

    public static Operation Sqrt { get; } = Unary(Vector.SquareRoot);

    public static Operation Exp { get; } = Unary(LaneMath.Exp);

    public static Operation Sin { get; } = Unary(LaneMath.Sin);

    public static Operation Cos { get; } = Unary(LaneMath.Cos);

    public static Operation SinTurns { get; } = Unary(LaneMath.SinTurns);

    public static Operation CosTurns { get; } = Unary(LaneMath.CosTurns);

    /// <summary>The functions that a formula may name, in the order in which messages list them.</summary>
    public static OrderedDictionary<string, Operation> Named { get; } =
        new()
        {
            ["sin"] = Sin,
            ["cos"] = Cos,
            ["tan"] = Unary(LaneMath.Tan),
            ["asin"] = Unary(LaneMath.Asin),
            ["acos"] = Unary(LaneMath.Acos),
            ["atan"] = Unary(LaneMath.Atan),
            ["atan2"] = Binary(LaneMath.Atan2),
            ["sinh"] = Unary(LaneMath.Sinh),
            ["cosh"] = Unary(LaneMath.Cosh),
            ["tanh"] = Unary(LaneMath.Tanh),
            ["exp"] = Exp,
            ["log"] = Unary(LaneMath.Log),
            ["ln"] = Unary(LaneMath.Log),
            ["log10"] = Unary(LaneMath.Log10),
            ["log2"] = Unary(LaneMath.Log2),
            ["sqrt"] = Sqrt,
            ["cbrt"] = Unary(LaneMath.Cbrt),
            ["abs"] = Unary(Vector.Abs),
            ["floor"] = Unary(Vector.Floor),
            ["ceil"] = Unary(Vector.Ceiling),
            ["round"] = Unary(Round),
            ["sign"] = Unary(Sign),
            ["min"] = Chained(Vector.Min),
            ["max"] = Chained(Vector.Max),
            ["pow"] = Power,
            ["hypot"] = Chained(Hypot),
            ["mod"] = Binary(Mod),
        };

    public Delegate Function { get; }

    public int Arity { get; }

    /// <summary>Whether it takes any further arguments, one after the other.</summary>
    public bool IsChained { get; private init; }

    /// <summary>Whether it takes dozens of instructions rather than a few.</summary>
    public bool IsLong => Function.Method.DeclaringType == typeof(LaneMath);

    public double Of(double left, double right) =>
        Function is Func<Piece, Piece> unary
            ? unary(new(left))[0]
            : ((Func<Piece, Piece, Piece>)Function)(new(left), new(right))[0];

    private static Operation Unary(Func<Piece, Piece> function) => new(function, 1);

    private static Operation Binary(Func<Piece, Piece, Piece> function) => new(function, 2);

    private static Operation Chained(Func<Piece, Piece, Piece> function) => new(function, 2) { IsChained = true };

    // Halves go away from zero, as in a spreadsheet.
    private static Piece Round(Piece x) => Vector.Truncate(x + Vector.CopySign(new Piece(0.49999999999999994), x));

    private static Piece Sign(Piece x) =>
        Vector.ConditionalSelect(Vector.GreaterThan(Vector.Abs(x), Piece.Zero), Vector.CopySign(Piece.One, x), x);

    // Scaling by a power of two is exact, and keeps the squares in range.
    private static Piece Hypot(Piece x, Piece y)
    {
        const double Shrink = 2.409919865102884e-181; // 2^-600
        var size = Vector.Max(Vector.Abs(x), Vector.Abs(y));
        var scale = Vector.ConditionalSelect(
            Vector.GreaterThan(size, new Piece(1e100)),
            new Piece(Shrink),
            Vector.ConditionalSelect(Vector.LessThan(size, new Piece(1e-100)), new Piece(1 / Shrink), Piece.One)
        );
        (x, y) = (x * scale, y * scale);
        return Vector.SquareRoot(Vector.FusedMultiplyAdd(x, x, y * y)) / scale;
    }

    // The result has the divisor's sign, as in a spreadsheet. IEEE 754 makes the remainder exact on every platform.
    private static Piece Mod(Piece x, Piece y)
    {
        Span<double> results = stackalloc double[Piece.Count];
        for (var lane = 0; lane < results.Length; lane++)
        {
            var remainder = x[lane] % y[lane];
            results[lane] = remainder + (remainder != 0 && (remainder < 0) != (y[lane] < 0) ? y[lane] : 0);
        }

        return new(results);
    }
}
