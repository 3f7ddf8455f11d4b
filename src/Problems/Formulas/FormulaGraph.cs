namespace Dunlin.Problems;

/// <summary>An operation on earlier terms, or else an input or a constant. Constants compare by their bits, since 0 is not -0.</summary>
internal readonly record struct Term(
    Operation? Operation = null,
    int Left = -1,
    int Right = -1,
    int Input = -1,
    long Bits = 0
)
{
    public double? Constant => Operation is null && Input < 0 ? BitConverter.Int64BitsToDouble(Bits) : null;
}

/// <summary>
/// The terms of some formulas in an order in which they can be computed, each known by its index. Equal terms are stored
/// once and constants are folded. Sums and products keep the order in which they were written.
/// </summary>
internal sealed class FormulaGraph
{
    private const int LargestMultipliedPower = 64,
        MostHalfTurns = 1024;
    private readonly List<Term> _terms = [];
    private readonly Dictionary<Term, int> _indices = [];

    public IReadOnlyList<Term> Terms => _terms;

    public int Input(int input) => Store(new(Input: input));

    public int Constant(double value) => Store(new(Bits: BitConverter.DoubleToInt64Bits(value)));

    public int Apply(Operation operation, int left, int right = -1)
    {
        if (_terms[left].Constant is { } first && (right < 0 ? 0 : _terms[right].Constant) is { } second)
            return Constant(operation.Of(first, second));
        var simpler =
            operation == Operation.Power ? SimplerPower(left, right)
            : operation == Operation.Sin ? InTurns(Operation.SinTurns, left)
            : operation == Operation.Cos ? InTurns(Operation.CosTurns, left)
            : null;
        return simpler ?? Store(new(operation, left, right));
    }

    private int? SimplerPower(int x, int exponent) =>
        _terms[exponent].Constant switch
        {
            0 => Constant(1),
            0.5 => Apply(Operation.Sqrt, x),
            { } whole when double.IsInteger(whole) && Math.Abs(whole) <= LargestMultipliedPower => whole > 0
                ? Multiplied(x, (int)whole)
                : Apply(Operation.Divide, Constant(1), Multiplied(x, (int)-whole)),
            _ => _terms[x].Constant == Math.E ? Apply(Operation.Exp, exponent) : null,
        };

    private int Multiplied(int x, int times)
    {
        if (times == 1)
            return x;
        var root = Multiplied(x, times / 2);
        var square = Apply(Operation.Multiply, root, root);
        return times % 2 == 0 ? square : Apply(Operation.Multiply, square, x);
    }

    /// <summary>A wave of k*pi*x is quicker and more exact when it is computed in turns.</summary>
    private int? InTurns(Operation wave, int angle)
    {
        var product = _terms[angle];
        if (product.Operation != Operation.Multiply)
            return null;
        var (factor, x) = _terms[product.Left].Constant is { } left
            ? (left, product.Right)
            : (_terms[product.Right].Constant ?? 0, product.Left);
        var halfTurns = Math.Round(factor / Math.PI);
        return Math.Abs(halfTurns) is >= 1 and <= MostHalfTurns && halfTurns * Math.PI == factor
            ? Apply(wave, halfTurns == 2 ? x : Apply(Operation.Multiply, x, Constant(halfTurns / 2)))
            : null;
    }

    private int Store(Term term)
    {
        if (!_indices.TryAdd(term, _terms.Count))
            return _indices[term];
        _terms.Add(term);
        return _terms.Count - 1;
    }
}
