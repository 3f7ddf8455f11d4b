using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Writes the stored evaluations as CSV, a row for each.</summary>
internal static class EvaluationTable
{
    private static readonly string[] Before = ["problem", "algorithm", "trial", "island", "evaluation"],
        After = ["feasible", "seconds", "node", "failure", "errors"];

    public static void Write(Study study, Func<Pairing, IEnumerable<StoredEvaluation>> evaluations, Stream stream)
    {
        var pairings = study.Pairings.Where(pairing => pairing.Problem.IsCostly).ToList();
        List<string> Names(Func<Problem, IEnumerable<string>> of) =>
            [.. pairings.SelectMany(pairing => of(pairing.Problem)).Distinct()];

        // Constraints that the study never names get their column only if a program replied with some.
        var hasImplied = pairings.Any(pairing =>
            pairing.Problem.Constraints is [.., { IsImplied: true }]
            && evaluations(pairing).Any(evaluation => evaluation.Outcome.Constraints is [.., not 0])
        );
        var outputs = Names(problem =>
            Outputs(problem).SkipLast(!hasImplied && problem.Constraints is [.., { IsImplied: true }] ? 1 : 0)
        );
        var variables = Names(problem => problem.Variables.Select(variable => variable.Name));
        using var csv = new CsvRows(
            stream,
            [
                .. Before,
                .. variables.Select(name => Before.Concat(outputs).Concat(After).Contains(name) ? $"x.{name}" : name),
                .. outputs,
                .. After,
            ]
        );
        foreach (var pairing in pairings)
        {
            var problem = pairing.Problem;
            var (inputAt, outputAt) = (
                CsvRows.Places(variables, problem.Variables.Select(variable => variable.Name)),
                CsvRows.Places(outputs, Outputs(problem))
            );
            foreach (var evaluation in evaluations(pairing))
            {
                var outcome = evaluation.Outcome;
                csv.Text(pairing.ProblemName)
                    .Text(evaluation.AlgorithmIn(pairing))
                    .Count(evaluation.Trial)
                    .Count(evaluation.Island)
                    .Count(evaluation.Number);
                WritePoint(csv, inputAt, evaluation, problem);
                double[] numbers = [.. outcome.Values, .. outcome.Constraints];
                foreach (var place in outputAt)
                    csv.Number(place >= 0 && place < numbers.Length ? numbers[place] : null);
                csv.Text(outcome.Failure is null && !problem.Violations(outcome.Constraints).Any() ? "true" : "false");
                csv.Number(Math.Round(evaluation.Seconds, 6))
                    .Text(evaluation.Node)
                    .Text(outcome.Failure ?? "")
                    .Text(evaluation.Errors.Replace('\0', '\uFFFD'))
                    .EndRow();
            }
        }
    }

    private static void WritePoint(CsvRows csv, int[] places, StoredEvaluation evaluation, Problem problem)
    {
        foreach (var place in places)
        {
            if (place >= 0 && evaluation.LabelAt(place, problem) is { } label)
                csv.Text(label);
            else
                csv.Number(place >= 0 ? evaluation.Point[place] : null);
        }
    }

    private static IEnumerable<string> Outputs(Problem problem) =>
        problem
            .Objectives.Select(objective => objective.Name)
            .Concat(problem.Constraints.Select(constraint => constraint.Name));
}
