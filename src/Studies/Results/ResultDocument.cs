using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Writes <c>result.json</c> as a stream, so that its size does not matter.</summary>
internal static class ResultDocument
{
    private const int Format = 1;

    /// <summary>Letters of every script stay readable, while whatever is markup in a page is escaped.</summary>
    public static JsonWriterOptions Options => new() { Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    /// <summary>Writes the document. <paramref name="more"/> adds what depends on where the study ran.</summary>
    public static void Write(StudyResults results, Stream stream, Action<Utf8JsonWriter>? more = null)
    {
        using var json = new Utf8JsonWriter(stream, Options);
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        more?.Invoke(json);
        json.WriteString("study", results.Study.Name);
        json.WriteNumber("seed", results.Study.Seed);
        json.WriteString("state", results.State);
        json.WriteStartObject("progress");
        json.WriteNumber("done", results.Done);
        json.WriteNumber("total", results.Study.TotalTrials);
        json.WriteEndObject();
        json.WriteStartArray("results");
        foreach (var (pairing, trials) in results.ByPairing)
            WritePairing(json, pairing, trials, results.ReferenceOf(pairing));
        json.WriteEndArray();
        ComparisonWriter.WriteObjects(json, "unfinished", results.Unfinished, trial => WriteUnfinished(json, trial));
        if (Comparison.Of(results) is { } comparison)
            ComparisonWriter.WriteJson(comparison, json);
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    /// <summary>Writes the constraints that are missed, and by how much beyond their tolerance.</summary>
    public static void WriteViolations(Utf8JsonWriter json, Problem problem, IReadOnlyList<double> constraints)
    {
        json.WriteStartArray("violations");
        foreach (var (name, amount) in problem.Violations(constraints))
        {
            json.WriteStartObject();
            json.WriteString("constraint", name);
            WriteNumber(json, "by", amount);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static IEnumerable<(string Name, double Amount)> Violations(
        this Problem problem,
        IReadOnlyList<double> constraints
    ) =>
        problem
            .Constraints.Zip(constraints, (constraint, value) => (constraint.Name, Amount: constraint.Violation(value)))
            .Where(missed => missed.Amount != 0);

    public static string Word(this StopReason reason) => reason.ToString().ToLowerInvariant();

    public static string Word(this Goal goal) => goal == Goal.Maximize ? "maximize" : "minimize";

    public static void WriteNumbers(Utf8JsonWriter json, IEnumerable<string> names, IEnumerable<double?> values)
    {
        foreach (var (name, value) in names.Zip(values))
            WriteNumber(json, name, value);
    }

    /// <summary>Writes nothing for a problem that has no outputs.</summary>
    public static void WriteOutputs(Utf8JsonWriter json, Problem problem, IEnumerable<double>? values)
    {
        if (problem.OutputNames() is not [_, ..] names)
            return;
        if (values is null)
        {
            json.WriteNull("outputs");
            return;
        }

        json.WriteStartObject("outputs");
        WriteNumbers(json, names, values.Select(value => (double?)value));
        json.WriteEndObject();
    }

    public static void WriteList(Utf8JsonWriter json, string name, IEnumerable<double> numbers)
    {
        json.WriteStartArray(name);
        foreach (var number in numbers)
            json.WriteNumberValue(number);
        json.WriteEndArray();
    }

    private static void WritePairing(
        Utf8JsonWriter json,
        Pairing pairing,
        IReadOnlyList<FinishedTrial> trials,
        IReadOnlyList<double>? reference
    )
    {
        var summary = Summary.Of(pairing.Problem, trials);
        json.WriteStartObject();
        json.WriteString("problem", pairing.ProblemName);
        json.WriteString("algorithm", pairing.AlgorithmName);
        if (pairing.Problem.HasSeveralObjectives)
            WriteObjectives(json, pairing.Problem, reference);
        json.WriteStartObject("summary");
        json.WriteNumber("trials", summary.Trials);
        json.WriteNumber("feasible", summary.Feasible);
        WriteNumbers(json, Summary.Names, summary.Statistics);
        if (Success.Of(pairing, trials) is { } success)
            WriteNumbers(json, Success.Names, success.Statistics);
        json.WriteEndObject();
        json.WriteStartArray("trials");
        var names = NamesOf(pairing.Problem, json);
        foreach (var trial in trials)
        {
            WriteTrial(json, pairing.Problem, names, trial);
            if (json.BytesPending > 1 << 15)
                json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static JsonEncodedText[] NamesOf(Problem problem, Utf8JsonWriter json) =>
        [.. problem.Variables.Select(variable => JsonEncodedText.Encode(variable.Name, json.Options.Encoder))];

    private static void WriteUnfinished(Utf8JsonWriter json, UnfinishedTrial unfinished)
    {
        var problem = unfinished.Pairing.Problem;
        json.WriteString("problem", unfinished.Pairing.ProblemName);
        json.WriteString("algorithm", unfinished.Pairing.AlgorithmName);
        WriteAnswer(json, problem, NamesOf(problem, json), unfinished.SoFar);
        json.WriteNumber("evaluations", unfinished.SoFar.Result.Evaluations);
    }

    private static void WriteAnswer(Utf8JsonWriter json, Problem problem, JsonEncodedText[] names, FinishedTrial trial)
    {
        var best = trial.Result.Best;
        json.WriteNumber("trial", trial.Trial);
        WriteNumber(json, "value", trial.Value);
        if (problem.IsNoisy)
            WriteNumber(json, "standardError", trial.StandardError);
        if (trial.Answer is null)
            json.WriteNull("x");
        else
            WritePoint(json, problem, names, trial.Answer.Point);
        if (!problem.HasSeveralObjectives)
            WriteOutputs(json, problem, trial.OutputsOfAnswer);
        else
            WriteFront(json, problem, names, trial);
        json.WriteBoolean("feasible", best is { IsFeasible: true });
        if (best is { IsFeasible: false })
            WriteViolations(json, problem, best.Constraints);
        if (best?.IsUnsimulated() == true)
            json.WriteBoolean("simulated", false);
    }

    private static void WriteTrial(Utf8JsonWriter json, Problem problem, JsonEncodedText[] names, FinishedTrial trial)
    {
        var result = trial.Result;
        json.WriteStartObject();
        WriteAnswer(json, problem, names, trial);
        json.WritePropertyName("details");
        json.WriteRawValue(trial.Details.Length > 0 ? trial.Details : "{}", skipInputValidation: true);
        json.WriteNumber("evaluations", result.Evaluations);
        json.WriteNumber("failed", result.Failed);
        if (result.Failures.Count > 0)
            WriteFailures(json, result.Failures);
        json.WriteNumber("iterations", result.Iterations);
        json.WriteString("stopped", result.Stopped.Word());
        json.WriteEndObject();
    }

    private static void WriteObjectives(Utf8JsonWriter json, Problem problem, IReadOnlyList<double>? reference)
    {
        ComparisonWriter.WriteObjects(json, "objectives", problem.Objectives, objective =>
        {
            json.WriteString("name", objective.Name);
            json.WriteString("goal", objective.Goal.Word());
        });
        if (reference is null)
            json.WriteNull("reference");
        else
            WriteList(json, "reference", reference);
    }

    private static void WriteFront(
        Utf8JsonWriter json,
        Problem problem,
        JsonEncodedText[] names,
        FinishedTrial trial
    ) => ComparisonWriter.WriteObjects(json, "front", trial.Result.Front.Index(), each =>
        {
            var (index, point) = each;
            if (point.IsUnsimulated())
                json.WriteNull("values");
            else
                WriteList(json, "values", point.Values);
            WritePoint(json, problem, names, point.Point);
            WriteOutputs(json, problem, trial.Outputs.ElementAtOrDefault(index));
        });

    private static void WritePoint(
        Utf8JsonWriter json,
        Problem problem,
        JsonEncodedText[] names,
        IReadOnlyList<double> point
    )
    {
        json.WriteStartObject("x");
        for (var index = 0; index < names.Length; index++)
        {
            if (problem.Variables[index].Labels is { Count: > 0 } labels)
                json.WriteString(names[index], labels[(int)point[index]]);
            else if (double.IsFinite(point[index]))
                json.WriteNumber(names[index], point[index]);
            else
                json.WriteNull(names[index]);
        }

        json.WriteEndObject();
    }

    private static void WriteFailures(Utf8JsonWriter json, IReadOnlyList<FailureCount> failures)
    {
        json.WriteStartArray("failures");
        foreach (var failure in failures)
        {
            json.WriteStartObject();
            json.WriteString("reason", failure.Reason);
            json.WriteNumber("count", failure.Count);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}
