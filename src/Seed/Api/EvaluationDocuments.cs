using System.Text.Json.Nodes;
using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;

namespace Dunlin.Seed;

/// <param name="Evaluations">In the order in which they were stored, and after the last of them those that are running.</param>
/// <param name="Next">The <c>after</c> of the next page.</param>
internal sealed record EvaluationListing(IReadOnlyList<EvaluationSummary> Evaluations, long Next);

internal sealed record EvaluationSummary(
    string Problem,
    string Algorithm,
    int Trial,
    long Evaluation,
    JsonObject X,
    string State,
    string Node
)
{
    /// <summary>Null until it is stored.</summary>
    public long? Id { get; init; }

    /// <summary>Null unless the problem is noisy.</summary>
    public int? Seed { get; init; }

    public double? Value { get; init; }

    public IReadOnlyList<double>? Values { get; init; }

    /// <summary>Null unless the problem has outputs. One that is missing or not finite is null.</summary>
    public IReadOnlyDictionary<string, double?>? Outputs { get; init; }

    public bool? Feasible { get; init; }

    public bool? Reused { get; init; }

    public DateTimeOffset? Began { get; init; }

    public double? Seconds { get; init; }

    public string? Failure { get; init; }

    public static EvaluationSummary OfStored(EvaluationRow row, Pairing pairing)
    {
        var stored = EvaluationCodec.For(pairing.Problem).Describe(row);
        var outcome = stored.Outcome;
        var summary = Of(row, pairing, stored.Point, outcome.Failure is null ? "done" : "failed") with
        {
            Id = row.Id,
            Reused = row.IsReused,
            Seconds = stored.Seconds,
            Failure = outcome.Failure,
            Outputs =
                outcome.Outputs.Count == 0
                    ? null
                    : outcome.Outputs.ToDictionary(
                        output => output.Name,
                        output => double.IsFinite(output.Value) ? output.Value : (double?)null
                    ),
        };
        if (outcome.Failure is not null)
            return summary;
        return summary with
        {
            Value = outcome.Values is [var value] ? value : null,
            Values = outcome.Values.Count > 1 ? outcome.Values : null,
            Feasible = !pairing.Problem.Violations(outcome.Constraints).Any(),
        };
    }

    public static EvaluationSummary OfRunning(EvaluationRow row, Pairing pairing) =>
        Of(row, pairing, EvaluationCodec.For(pairing.Problem).Decode(row.Evaluation.Point), "running");

    private static EvaluationSummary Of(EvaluationRow row, Pairing pairing, IReadOnlyList<double> point, string state)
    {
        JsonObject x = [];
        foreach (var (variable, value) in pairing.Problem.Variables.Zip(point))
            x[variable.Name] = variable.Labels.Count > 0 ? variable.Labels[(int)value] : value;
        var evaluation = row.Evaluation;
        return new(
            pairing.ProblemName,
            pairing.AlgorithmName,
            row.Trial.Trial,
            evaluation.Number,
            x,
            state,
            evaluation.Node
        )
        {
            Seed = EvaluationCodec.SeedOf(evaluation.Point),
            Began = evaluation.Began > 0 ? DateTimeOffset.FromUnixTimeMilliseconds(evaluation.Began) : null,
        };
    }
}
