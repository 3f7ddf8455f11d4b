using System.Buffers;
using Dunlin.Engine;

namespace Dunlin.Problems;

/// <summary>
/// A fit's equation in three parts. What depends on a row alone is computed once, what depends on the parameters alone
/// once for a point, and only the rest for every row of every point. The graph's inputs are the parameters, then columns.
/// </summary>
internal sealed class SplitModel
{
    private readonly FormulaGraph _graph;
    private readonly int _left,
        _parameters;
    private readonly int[] _rowParts,
        _pointParts;
    private readonly List<Uses> _uses = [];
    private readonly Lazy<CompiledFormulas> _ofPoint,
        _square,
        _right;
    private double[] _rows = [];

    public SplitModel(FormulaGraph graph, int left, int right, int parameters)
    {
        (_graph, _left, _parameters) = (graph, left, parameters);
        var residual = graph.Apply(Operation.Subtract, left, right);
        var square = graph.Apply(Operation.Multiply, residual, residual);
        foreach (var term in graph.Terms)
            _uses.Add(
                term.Input >= parameters ? Uses.Row
                : term.Input >= 0 ? Uses.Point
                : UsesOf(term.Left) | UsesOf(term.Right)
            );
        int[] parts =
        [
            .. graph
                .Terms.Where((_, index) => _uses[index] == Uses.Both)
                .SelectMany(term => new[] { term.Left, term.Right })
                .Append(square)
                .Distinct(),
        ];
        _rowParts = [.. parts.Where(part => UsesOf(part) == Uses.Row)];
        _pointParts = [.. parts.Where(part => UsesOf(part) == Uses.Point)];
        Columns = [.. graph.Terms.Where(term => term.Input >= parameters).Select(term => term.Input - parameters)];
        (_ofPoint, _square, _right) = (
            new(() => Compile(_pointParts, Inputs(Uses.Point))),
            new(() => Compile([square], [.. _rowParts, .. _pointParts])),
            new(() => Compile([right], [.. Inputs(Uses.Point), .. Inputs(Uses.Row)]))
        );
    }

    [Flags]
    private enum Uses
    {
        None = 0,
        Point = 1,
        Row = 2,
        Both = Point | Row,
    }

    /// <summary>The columns that the equation uses, by their place among the inputs that follow the parameters.</summary>
    public IReadOnlyList<int> Columns { get; }

    public bool IsLeftMeasured => _uses[_left] == Uses.Row;

    /// <summary>Computes what depends on the rows alone, and gives the left side of each.</summary>
    public double[] Load(FitData data)
    {
        var (ofRow, observed) = (Compile([_left, .. _rowParts], Inputs(Uses.Row)), new double[data.Rows.Count]);
        var (cells, parts) = (new Lanes[Columns.Count], new Lanes[1 + _rowParts.Length]);
        _rows = new double[data.Rows.Count * _rowParts.Length];
        foreach (var (index, row) in data.Rows.Index())
        {
            for (var column = 0; column < cells.Length; column++)
                cells[column] = LaneMath.All(row.Cells[column]);
            ofRow.Evaluate(cells, parts);
            if (!double.IsFinite(observed[index] = parts[0][0]))
                throw new InputException(
                    data.File,
                    row.Line,
                    "the left side of 'fit' is not a finite number in this row; correct or remove the row, or change the left side"
                );
            for (var part = 0; part < _rowParts.Length; part++)
            {
                if (double.IsNaN(_rows[(index * _rowParts.Length) + part] = parts[1 + part][0]))
                    throw new InputException(
                        data.File,
                        row.Line,
                        "the right side of 'fit' is undefined in this row, whatever the parameters; correct or remove the row, or change the model"
                    );
            }
        }

        return observed;
    }

    public Lanes SumOfSquares(ReadOnlySpan<Lanes> points)
    {
        var inputs = ArrayPool<Lanes>.Shared.Rent(_rowParts.Length + _pointParts.Length);
        if (_pointParts.Length > 0)
            _ofPoint.Value.Evaluate(points, inputs.AsSpan(_rowParts.Length, _pointParts.Length));
        var sum = _square.Value.Sum(inputs, _rows, _rowParts.Length);
        ArrayPool<Lanes>.Shared.Return(inputs);
        return sum;
    }

    public double Predict(IReadOnlyList<double> point, IReadOnlyList<double> cells)
    {
        var value = new Lanes[1];
        _right.Value.Evaluate([.. point.Concat(cells).Select(LaneMath.All)], value);
        return value[0][0];
    }

    private Uses UsesOf(int term) => term < 0 ? Uses.None : _uses[term];

    // A parameter that the equation does not use keeps its place, as the term -1.
    private int[] Inputs(Uses kind)
    {
        var terms = _graph
            .Terms.Index()
            .Where(term => term.Item.Input >= 0)
            .ToDictionary(term => term.Item.Input, term => term.Index);
        return
        [
            .. (
                kind == Uses.Point ? Enumerable.Range(0, _parameters) : Columns.Select(column => _parameters + column)
            ).Select(input => terms.GetValueOrDefault(input, -1)),
        ];
    }

    /// <summary>Compiles some terms as functions of others.</summary>
    private CompiledFormulas Compile(int[] results, int[] inputs)
    {
        var (part, copies) = (new FormulaGraph(), new Dictionary<int, int>());
        foreach (var (place, term) in inputs.Index().Where(input => input.Item >= 0))
            copies[term] = part.Input(place);
        foreach (var (index, term) in _graph.Terms.Index().Where(term => !copies.ContainsKey(term.Index)))
        {
            if (term.Constant is { } constant)
                copies[index] = part.Constant(constant);
            else if (
                term.Operation is { } operation
                && copies.TryGetValue(term.Left, out var left)
                && (term.Right < 0 || copies.ContainsKey(term.Right))
            )
                copies[index] = part.Apply(operation, left, copies.GetValueOrDefault(term.Right, -1));
        }

        return new(part, [.. results.Select(result => copies[result])]);
    }
}
