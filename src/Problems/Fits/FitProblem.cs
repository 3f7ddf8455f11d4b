using System.Text.Json.Nodes;
using Dunlin.Engine;
using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>Least squares on the user's table. The variables are the model's parameters, and the value is the residual sum of squares.</summary>
internal sealed class FitProblem : LaneProblem
{
    private readonly FormulaProblem _conditions;
    private readonly SplitModel _model;

    private FitProblem(FormulaProblem conditions, FitData data, SplitModel model, double[] observed)
        : base(conditions.Variables, constraints: conditions.Constraints) =>
        (_conditions, Data, _model, Observed) = (conditions, data, model, observed);

    public FitData Data { get; }

    /// <summary>The equation's left side in each row.</summary>
    public IReadOnlyList<double> Observed { get; }

    /// <summary>The equation's left side, as it was written.</summary>
    public string Measured { get; private init; } = "";

    public static FitProblem Read(StudyValue problem, IReadOnlyList<Variable> parameters)
    {
        var (equation, graph) = (problem.Required("fit"), new FormulaGraph());
        var constants = Constants.Read(problem, parameters);
        var table = problem.Required("data", "the table to fit").ReadFile();
        var columns = new FitColumns(equation, table, parameters, constants);
        var names = new FormulaNames(parameters, columns.Names, constants);
        var (left, right) = equation.Checked(() => new FormulaParser(equation.Text(), names, graph).Equation());
        var model = new SplitModel(graph, left, right, parameters.Count);
        if (!model.IsLeftMeasured)
            throw equation.Mistake(
                "the left side of 'fit' must use a column and no parameter; write what was measured on the left and the model on the right, as in y = a*x + b"
            );

        var data = FitData.Read(
            columns.Table,
            [.. model.Columns.Select(columns.IndexOf)],
            problem.Optional("missing")?.Choice("refuse", "skip") == "skip"
        );
        if (data.Rows.Count < parameters.Count(parameter => parameter.Min < parameter.Max) || data.Rows.Count == 0)
            throw problem
                .Required("data")
                .Mistake(
                    Invariant(
                        $"the table has fewer complete rows ({data.Rows.Count}) than the model has parameters ({parameters.Count}); add rows, or use fewer parameters"
                    )
                );
        var observed = model.Load(data);
        var namesInConditions = new FormulaNames(parameters, constants: constants);
        var conditions = FormulaProblem.OfConstraints(
            problem,
            parameters,
            namesInConditions,
            problem.Optional("constraints")?.OneOrMore() ?? []
        );
        UnusedVariables.Warn(
            problem,
            parameters,
            names.Used.Concat(namesInConditions.Used),
            "use it in the model, or remove it"
        );
        return new(conditions, data, model, observed)
        {
            Measured = equation.Text().Split('=')[0].Trim().Trim('[', ']'),
        };
    }

    internal override void Evaluate(in PointBlock block)
    {
        if (Constraints.Count > 0)
            _conditions.Evaluate(block);
        block.Values[0] = _model.SumOfSquares(block.Points);
    }

    /// <summary>The equation's right side at any values of the columns of <see cref="Data"/>.</summary>
    public double Predict(IReadOnlyList<double> point, IReadOnlyList<double> cells) => _model.Predict(point, cells);

    public override JsonObject Describe(ReadOnlySpan<double> point)
    {
        var parameters = new JsonObject();
        foreach (var (index, variable) in Variables.Index())
            parameters[variable.Name] =
                variable.Labels.Count > 0 ? variable.Labels[(int)point[index]] : Finite(point[index]);
        var rss = Evaluate(point).Values is [var value] ? value : double.NaN;

        // Measured from the first row, so that equal observations have no spread at all.
        var mean = Observed.Aggregate(0.0, (sum, y) => sum + (y - Observed[0])) / Observed.Count;
        var spread = Observed
            .Select(y => y - Observed[0] - mean)
            .Aggregate(0.0, (sum, deviation) => sum + (deviation * deviation));
        var details = new JsonObject
        {
            ["parameters"] = parameters,
            ["rss"] = Finite(rss),
            ["rmse"] = Finite(Math.Sqrt(rss / Observed.Count)),
            ["r2"] = Finite(1 - (rss / spread)),
            ["rows"] = Observed.Count,
        };
        if (Data.Skipped > 0)
            details["skipped"] = Data.Skipped;
        return details;
    }

    public override IReadOnlyList<Picture> Pictures(ReadOnlySpan<double> point)
    {
        var (found, first) = (point.ToArray(), Data.Rows[0].Cells);
        double With(int column, double value) =>
            Predict(found, [.. first.Select((cell, index) => index == column ? value : cell)]);
        double[] predicted = [.. Data.Rows.Select(row => Predict(found, row.Cells))];

        // A curve can be drawn where the model follows a single column.
        if (
            Enumerable
                .Range(0, first.Length)
                .Where(column => Data.Rows.Any(row => With(column, row.Cells[column]) != predicted[0]))
                .ToList()
            is not [var along]
        )
            return [Parity.Of(Measured, new Series("rows", Mark.Dots, Observed, predicted))];
        double[] x = [.. Data.Rows.Select(row => row.Cells[along])];
        var (from, to) = (x.Min(), x.Max());
        double[] fine = [.. Enumerable.Range(0, 301).Select(step => from + ((to - from) * step / 300))];
        return
        [
            new(
                "Data and fitted curve",
                Data.Columns[along],
                Measured,
                [
                    new("data", Mark.Dots, x, Observed),
                    new("fit", Mark.Line, fine, [.. fine.Select(value => With(along, value))]),
                ]
            ),
            new(
                "Residuals",
                Data.Columns[along],
                "measured minus fitted",
                [
                    new("", Mark.Limit, [from, to], [0, 0]),
                    new("", Mark.Dots, x, [.. Observed.Zip(predicted, (y, fit) => y - fit)]),
                ]
            ),
        ];
    }

    private static JsonNode? Finite(double number) => double.IsFinite(number) ? number : null;
}
