namespace Dunlin.Studies;

/// <summary>Writes <c>front.csv</c>: a row for each point of each trial's front.</summary>
internal static class FrontTable
{
    public const string FileName = "front.csv";

    private static readonly string[] Columns = ["problem", "algorithm", "trial", "feasible"];

    public static void Write(StudyResults results, Stream stream)
    {
        var problems = results
            .Study.Pairings.Select(pairing => pairing.Problem)
            .Where(problem => problem.HasSeveralObjectives)
            .Distinct()
            .ToList();
        List<string> objectives =
        [
            .. problems.SelectMany(problem => problem.Objectives).Select(objective => objective.Name).Distinct(),
        ];
        List<string> variables =
        [
            .. problems.SelectMany(problem => problem.Variables).Select(variable => variable.Name).Distinct(),
        ];
        var outputs = new OutputColumns(problems);
        using var csv = new CsvRows(
            stream,
            outputs.After([
                .. Columns,
                .. objectives.Select(name => Columns.Contains(name) ? $"values.{name}" : name),
                .. variables.Select(name => Columns.Contains(name) || objectives.Contains(name) ? $"x.{name}" : name),
            ])
        );
        foreach (var (pairing, trials) in results.ByPairing)
        {
            var valuePlaces = CsvRows.Places(
                objectives,
                pairing.Problem.Objectives.Select(objective => objective.Name)
            );
            var pointPlaces = CsvRows.Places(variables, pairing.Problem.Variables.Select(variable => variable.Name));
            foreach (
                var (trial, (index, point)) in trials.SelectMany(
                    trial => trial.Result.Front.Index(),
                    (trial, point) => (trial, point)
                )
            )
            {
                csv.Text(pairing.ProblemName)
                    .Text(pairing.AlgorithmName)
                    .Count(trial.Trial)
                    .Text(point.IsFeasible ? "true" : "false")
                    .Numbers(
                        valuePlaces.Select(place =>
                            place < 0 || point.IsUnsimulated() ? null : (double?)point.Values[place]
                        )
                    );
                csv.Point(pairing.Problem, pointPlaces, point.Point);
                outputs.Write(csv, pairing.Problem, trial.Outputs.ElementAtOrDefault(index));
                csv.EndRow();
            }
        }
    }
}
