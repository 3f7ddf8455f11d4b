using Dunlin.Engine;
using Dunlin.Problems;

namespace Dunlin.Studies;

/// <summary>Writes the stored evaluations as CSV, a row for each.</summary>
internal static class EvaluationTable
{
    // A reply may hold thousands of constraints, whose columns would make the table too large to read back.
    private const int MostUnnamedColumns = 100;

    private static readonly string[] Before = ["problem", "algorithm", "trial", "island", "evaluation"],
        After = ["feasible", "seconds", "node", "failure", "errors"];

    /// <summary>The column of one of the constraints that a program replied and the study does not name, from 0.</summary>
    public static string UnnamedColumn(int index) => FormattableString.Invariant($"constraints.{index + 1}");

    public static void Write(Study study, Func<Pairing, IEnumerable<StoredEvaluation>> evaluations, Stream stream)
    {
        var pairings = study.Pairings.Where(pairing => pairing.Problem.IsCostly).ToList();
        List<string> Names(Func<Problem, IEnumerable<string>> of) =>
            [.. pairings.SelectMany(pairing => of(pairing.Problem)).Distinct()];

        // Constraints that the study never names get their column only if a program replied with some.
        var (hasImplied, unnamedColumns) = SurveyUnnamed(
            pairings.Where(pairing => pairing.Problem.Constraints is [.., { IsImplied: true }]).SelectMany(evaluations)
        );
        var hasSeeds = pairings.Any(pairing => pairing.Problem.IsNoisy);

        // These come last, so that the columns of version 1.0 keep their places.
        List<string> after = [.. After];
        if (hasSeeds)
            after.Add(Noise.SeedName);
        after.AddRange(Enumerable.Range(0, unnamedColumns).Select(UnnamedColumn));
        var functions = Names(problem =>
            Functions(problem).SkipLast(!hasImplied && problem.Constraints is [.., { IsImplied: true }] ? 1 : 0)
        );
        var variables = Names(problem => problem.Variables.Select(variable => variable.Name));
        var outputs = new OutputColumns(pairings.Select(pairing => pairing.Problem));
        using var csv = new CsvRows(
            stream,
            outputs.After([
                .. Before,
                .. variables.Select(name => Before.Concat(functions).Concat(after).Contains(name) ? $"x.{name}" : name),
                .. functions,
                .. after,
            ])
        );
        foreach (var pairing in pairings)
        {
            var problem = pairing.Problem;
            var (inputAt, functionAt) = (
                CsvRows.Places(variables, problem.Variables.Select(variable => variable.Name)),
                CsvRows.Places(functions, Functions(problem))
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
                foreach (var place in functionAt)
                    csv.Number(place >= 0 && place < numbers.Length ? numbers[place] : null);
                csv.Text(outcome.Failure is null && !problem.Violations(outcome.Constraints).Any() ? "true" : "false");
                csv.Number(Math.Round(evaluation.Seconds, 6))
                    .Text(evaluation.Node)
                    .Text(outcome.Failure ?? "")
                    .Text(evaluation.Errors.Replace('\0', '\uFFFD'));
                if (hasSeeds)
                    csv.Number(evaluation.Seed);
                WriteUnnamed(csv, unnamedColumns, outcome.UnnamedConstraints);
                outputs.Write(csv, problem, [.. outcome.Outputs.Select(output => output.Value)]);
                csv.EndRow();
            }
        }
    }

    /// <summary>Whether the sum of the unnamed constraints is ever other than 0, and how many columns they need.</summary>
    private static (bool HasImplied, int Columns) SurveyUnnamed(IEnumerable<StoredEvaluation> evaluations)
    {
        var hasImplied = false;
        var columns = 0;
        foreach (var outcome in evaluations.Select(evaluation => evaluation.Outcome))
        {
            hasImplied |= outcome.Constraints is [.., not 0];
            if (outcome.UnnamedConstraints.Count <= MostUnnamedColumns)
                columns = Math.Max(columns, outcome.UnnamedConstraints.Count);
        }

        return (hasImplied, columns);
    }

    // A row shows all of them or none, as a part would pass for the whole when it is read back.
    private static void WriteUnnamed(CsvRows csv, int columns, IReadOnlyList<double> unnamed)
    {
        for (var index = 0; index < columns; index++)
            csv.Number(index < unnamed.Count && unnamed.Count <= columns ? unnamed[index] : null);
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

    private static IEnumerable<string> Functions(Problem problem) =>
        problem
            .Objectives.Select(objective => objective.Name)
            .Concat(problem.Constraints.Select(constraint => constraint.Name));
}
