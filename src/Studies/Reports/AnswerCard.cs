using System.Text.Json;
using Dunlin.Engine;
using static Dunlin.Studies.Markup;

namespace Dunlin.Studies;

/// <summary>The top of a problem's report: what was found, and whether to trust it.</summary>
internal static class AnswerCard
{
    private const int MostVariables = 60,
        MostListed = 10,
        MostDetails = 40;

    public static void Write(ReportPage page, ProblemResults results)
    {
        var problem = results.Problem;
        List<TrialResult> trials =
        [
            .. results.Entrants.SelectMany(entrant => entrant.Trials).Select(trial => trial.Result),
        ];
        var leader = results.UnfinishedLeader;
        if ((leader?.SoFar ?? results.Winner?.Best) is not { Result.Best: { } best } trial)
        {
            page.Add("p", trials.Count == 0 ? "No trial has finished" : "Every evaluation failed", "class=\"big\"");
            WriteEffort(page, trials);
            return;
        }

        var algorithm = leader?.Pairing.AlgorithmName ?? results.Winner!.Name;
        var isFront = problem.HasSeveralObjectives && best.IsFeasible;
        var headline = isFront ? $"A front of {Count(trial.Result.Front.Count, "point")}" : ValuesOf(problem, best);
        page.Add("p", Html.Join(headline, Feasibility(best)), "class=\"big\"");
        page.Note(
            $"{(isFront ? $"The largest hypervolume, {Number(trial.Value)}" : !best.IsFeasible ? "No feasible point was found. This is the nearest"
            : problem.Objectives[0].Goal == Goal.Maximize ? "The highest found" : "The lowest found")}, by {algorithm} in trial {trial.Trial}{(leader is null ? "" : ", which has not finished")}."
        );
        if (UnsimulatedNote.Of(trial.Result) is { } unsimulated)
            page.Add("p", unsimulated, "class=\"bad\"");
        if (NoiseNote.Of(problem, trial) is { } noise)
            page.Add("p", noise, trial.StandardError is null ? "class=\"warn\"" : "");
        foreach (var (name, amount) in problem.Violations(best.Constraints).Take(MostListed))
            page.Add("p", $"It misses '{name}' by {Number(amount)}.", "class=\"bad\"");
        page.NoteRest(problem.Violations(best.Constraints).Count(), MostListed, "missed constraints", "result.json");
        if (isFront)
            WriteFront(page, problem, trial.Result.Front);
        else
            WritePoint(page, problem, best.Point);
        if (trial.OutputsOfAnswer is { } outputs)
            WriteOutputs(page, problem.OutputNames(), outputs);
        WriteEffort(page, trials);
        if (trial.Details.Length > 0)
            page.Within("details", "", () => WriteDetails(page, trial.Details));
    }

    public static Html Feasibility(Solution best) =>
        best.IsFeasible ? Html.Badge("feasible", "good") : Html.Badge("infeasible", "bad");

    /// <summary>The bound that a value is within a millionth of the range of. A choice, or a variable of two values, has no inside.</summary>
    public static string? Bound(Variable variable, double value)
    {
        if (variable.Choices.Count > 0 || variable.Max - variable.Min <= variable.Step)
            return null;
        var (min, max) = (variable.Min, variable.Nearest(variable.Max));
        var share = variable.IsLogarithmic
            ? (Math.Log(value) - Math.Log(min)) / (Math.Log(max) - Math.Log(min))
            : (value - min) / (max - min);
        var margin = variable.Step > 0 ? 0 : 1e-6;
        return share <= margin ? "min"
            : share >= 1 - margin ? "max"
            : null;
    }

    private static string ValuesOf(Problem problem, Solution best)
    {
        if (best.IsUnsimulated())
            return "Not simulated";
        var values = problem.Objectives.Zip(best.Values, (objective, value) =>
            $"{objective.Name} = {Number(value, 10)}"
        );
        return string.Join(", ", values);
    }

    private static string Shown(Variable variable, double value) =>
        variable.Labels.Count > 0 ? variable.Labels[(int)value] : Number(value, variable.Step > 0 ? 15 : 8);

    private static void WriteOutputs(ReportPage page, IReadOnlyList<string> names, IReadOnlyList<double> values)
    {
        page.Note("The program's outputs at this point:");
        page.Values([.. names.Zip(values, (name, value) => (name, (Html)Number(value, 8))).Take(MostVariables)]);
        page.NoteRest(names.Count, MostVariables, "outputs", "result.json");
    }

    private static void WritePoint(ReportPage page, Problem problem, IReadOnlyList<double> point)
    {
        page.Values([
            .. problem
                .Variables.Zip(point, (variable, value) =>
                    (
                        variable.Name,
                        Html.Join(
                            Shown(variable, value),
                            Bound(variable, value) is { } bound ? Html.Badge($"at {bound}", "warn") : ""
                        )
                    )
                )
                .Take(MostVariables),
        ]);
        page.NoteRest(point.Count, MostVariables, "variables", "result.json");
        List<string> bounded =
        [
            .. problem
                .Variables.Where((variable, index) => Bound(variable, point[index]) is not null)
                .Select(variable => variable.Name),
        ];
        if (bounded.Count > 0)
        {
            page.Add(
                "p",
                $"{Count(bounded.Count, "variable")} ended on a bound: {string.Join(", ", bounded.Take(MostListed))}{(bounded.Count > MostListed ? " and others" : "")}. "
                    + "If a bound is not a real limit, a wider one may give a better answer.",
                "class=\"warn\""
            );
        }
    }

    private static void WriteFront(ReportPage page, Problem problem, IReadOnlyList<Solution> front)
    {
        var variables = problem.Variables.Take(6).ToList();
        page.Table(
            [
                .. problem.Objectives.Select(objective => $"{objective.Name} ({objective.Goal.Word()})"),
                .. variables.Select(variable => variable.Name),
            ],
            [.. Plot.Thin(front, 7)],
            point =>
                [
                    .. point.Values.Select(value => (Html)Number(value)),
                    .. variables.Zip(point.Point, (variable, value) => (Html)Shown(variable, value)),
                ],
            FrontTable.FileName
        );
        page.Note($"A sample from along the front; {FrontTable.FileName} has every point and variable.");
    }

    private static void WriteEffort(ReportPage page, List<TrialResult> trials)
    {
        if (trials.Count == 0)
            return;
        var stops = trials
            .CountBy(trial => trial.Stopped)
            .OrderByDescending(stop => stop.Value)
            .Select(stop => $"{stop.Key.Word()} ({Count(stop.Value, "trial")})");
        var failed = trials.Sum(trial => trial.Failed);
        page.Add(
            "p",
            $"Stopped by: {string.Join(", ", stops)}. Of {Count(trials.Sum(trial => trial.Evaluations), "evaluation")}, {(failed == 0 ? "none" : Count(failed))} failed."
        );
        if (failed > 0)
        {
            page.Table(
                ["why evaluations failed", "count"],
                [
                    .. trials
                        .SelectMany(trial => trial.Failures)
                        .GroupBy(failure => failure.Reason)
                        .Select(reason => new FailureCount(reason.Key, reason.Sum(failure => failure.Count)))
                        .OrderByDescending(failure => failure.Count),
                ],
                failure => [failure.Reason, Count(failure.Count)],
                "result.json",
                most: MostListed
            );
        }
    }

    private static void WriteDetails(ReportPage page, string details)
    {
        static bool IsTable(JsonElement value) =>
            value.ValueKind == JsonValueKind.Array
            && value.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Object;
        using var document = JsonDocument.Parse(details);
        var all = document
            .RootElement.EnumerateObject()
            .Where(detail => detail.Value.ValueKind != JsonValueKind.Object)
            .ToList();
        page.Add("summary", "What the model says of this point");
        page.Values([
            .. all.Take(MostDetails)
                .Where(detail => !IsTable(detail.Value))
                .Select(detail => (detail.Name, (Html)Shown(detail.Value))),
        ]);
        foreach (var detail in all.Take(MostDetails).Where(detail => IsTable(detail.Value)))
        {
            string[] header = [.. detail.Value[0].EnumerateObject().Select(column => column.Name).Take(MostListed)];
            page.Add("h3", detail.Name);
            page.Table(
                header,
                [.. detail.Value.EnumerateArray()],
                row =>
                    [
                        .. header.Select(name =>
                            (Html)(
                                row.ValueKind == JsonValueKind.Object && row.TryGetProperty(name, out var cell)
                                    ? Shown(cell)
                                    : ""
                            )
                        ),
                    ],
                "result.json",
                most: MostDetails
            );
        }

        page.Note("result.json has the details in full.");
    }

    private static string Shown(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Number => Number(value.GetDouble(), 8),
            JsonValueKind.Array => string.Join(", ", value.EnumerateArray().Take(MostListed).Select(Shown))
                + (value.GetArrayLength() > MostListed ? ", …" : ""),
            _ => value.ToString(),
        };
}
