using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;
using static Dunlin.Engine.LaneMath;

namespace Dunlin.Problems;

/// <summary>
/// A network with one hidden layer of tanh nodes and a linear output, fitted to a table. A point holds, for each node,
/// its bias, its input weights and its output weight, and at the end the output's bias. The value is the training RMSE.
/// </summary>
internal sealed class NeuralModel(Measurements data, int hidden, double limit)
    : LaneProblem(Weights(data.Inputs.Length, hidden, limit), [new("trainRmse")])
{
    private const int MostWeights = 100_000;
    private readonly double[][] _rows =
    [
        .. data.Output.Values.Select((_, row) => data.Inputs.Select(input => input.Scaled(row)).ToArray()),
    ];

    public static Builtin Builtin { get; } =
        new(
            "neural-model",
            "A three-layer network trained on your own table",
            [
                StudyKey.Required("data", Shape.Text, "A table with a header"),
                new("inputs", Shape.OneOrMore(Shape.Text), "The columns that it predicts from", "all but the output"),
                StudyKey.Required("output", Shape.Text, "The column that it predicts"),
                new("hidden", Shape.WholeNumber, "Nodes in the hidden layer", "5"),
                new("test-every", Shape.WholeNumber, "5 holds out rows 5, 10, ...; 0 holds out none", "5"),
                new("weight-limit", Shape.Number, "The largest size of a weight, on standardised columns", "3"),
            ],
            Read
        );

    internal override void Evaluate(in PointBlock block) => block.Values[0] = Rmse(block.Points, data.Training);

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point)
    {
        var weights = Array.ConvertAll(point.ToArray(), All);
        Series Rows(string name, int[] rows) =>
            new(
                name,
                Mark.Dots,
                Array.ConvertAll(rows, row => data.Output.Values[row]),
                Array.ConvertAll(rows, row =>
                    data.Output.Mean + (data.Output.Scale * Predict(weights, _rows[row]).ToScalar())
                )
            );
        return [Parity.Of(data.Output.Name, Rows("training", data.Training), Rows("held out", data.HeldOut))];
    }

    public override JsonObject Describe(ReadOnlySpan<double> point)
    {
        static JsonObject Column(ScaledColumn column) =>
            new()
            {
                ["name"] = column.Name,
                ["mean"] = column.Mean,
                ["scale"] = column.Scale,
            };
        var weights = Array.ConvertAll(point.ToArray(), All);
        return new()
        {
            ["trainRmse"] = Rmse(weights, data.Training).ToScalar(),
            ["testRmse"] = data.HeldOut.Length > 0 ? Rmse(weights, data.HeldOut).ToScalar() : null,
            ["model"] = new JsonObject
            {
                ["inputs"] = new JsonArray([.. data.Inputs.Select(Column)]),
                ["hidden"] = new JsonArray([
                    .. point[..^1]
                        .ToArray()
                        .Chunk(data.Inputs.Length + 2)
                        .Select(node => new JsonObject
                        {
                            ["bias"] = node[0],
                            ["weights"] = new JsonArray([.. node[1..^1].Select(weight => JsonValue.Create(weight))]),
                            ["out"] = node[^1],
                        }),
                ]),
                ["bias"] = point[^1],
                ["output"] = Column(data.Output),
            },
        };
    }

    private static NeuralModel Read(StudyValue problem)
    {
        var data = Measurements.Read(problem);
        var hidden = problem
            .Optional("hidden")
            ?.WholeNumber(1, Math.Max(1, (MostWeights - 1) / (data.Inputs.Length + 2)))
            ?? 5;
        return new(data, (int)hidden, problem.Optional("weight-limit")?.Number(0.01, 1000) ?? 3);
    }

    private static IEnumerable<Variable> Weights(int inputs, int hidden, double limit) =>
        Enumerable
            .Range(1, hidden)
            .SelectMany(node =>
                (string[])
                    [
                        Invariant($"bias{node}"),
                        .. Enumerable.Range(1, inputs).Select(input => Invariant($"w{node}_{input}")),
                        Invariant($"out{node}"),
                    ]
            )
            .Append("bias")
            .Select(name => Variable.Continuous(name, -limit, limit));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes Predict(ReadOnlySpan<Lanes> weights, double[] row)
    {
        var output = weights[^1];
        for (var node = weights[..^1]; node.Length > 0; node = node[(row.Length + 2)..])
        {
            var sum = node[0];
            for (var input = 0; input < row.Length; input++)
                sum = Fma(node[input + 1], All(row[input]), sum);
            output = Fma(node[row.Length + 1], Lanes.One - (All(2) / (Exp(sum + sum) + Lanes.One)), output);
        }

        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes Rmse(ReadOnlySpan<Lanes> weights, int[] rows)
    {
        var squares = Lanes.Zero;
        foreach (var row in rows)
        {
            var error = Predict(weights, _rows[row]) - All(data.Output.Scaled(row));
            squares = Fma(error, error, squares);
        }

        return Vector512.Sqrt(squares / rows.Length) * data.Output.Scale;
    }
}
