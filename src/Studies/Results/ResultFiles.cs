namespace Dunlin.Studies;

/// <summary>Writes the files of a study's output folder.</summary>
internal static class ResultFiles
{
    private static readonly string[] TrialColumns =
    [
        "problem",
        "algorithm",
        "trial",
        "value",
        "feasible",
        "evaluations",
        "failed",
        "iterations",
        "stopped",
        "violations",
    ];

    public static void Write(StudyResults results, string folder)
    {
        Directory.CreateDirectory(folder);
        Replace(Path.Combine(folder, "result.json"), stream => ResultDocument.Write(results, stream));
        Replace(Path.Combine(folder, "summary.csv"), stream => WriteSummary(results, stream));
        Replace(Path.Combine(folder, "trials.csv"), stream => WriteTrials(results, stream));
        if (results.Study.Pairings.Any(pairing => pairing.Problem.HasSeveralObjectives))
            Replace(Path.Combine(folder, FrontTable.FileName), stream => FrontTable.Write(results, stream));
        else
            File.Delete(Path.Combine(folder, FrontTable.FileName));
        if (Paper.Of(results.Study) is { } paper)
            Replace(Path.Combine(folder, Reproduction.FileName), stream => Reproduction.Write(paper, results, stream));
        else
            File.Delete(Path.Combine(folder, Reproduction.FileName));
        var (pairs, ranks) = (Path.Combine(folder, "comparisons.csv"), Path.Combine(folder, "ranks.csv"));
        if (Comparison.Of(results) is { } comparison)
        {
            Replace(pairs, stream => ComparisonWriter.WritePairs(comparison, stream));
            Replace(ranks, stream => ComparisonWriter.WriteRanks(comparison, stream));
        }
        else
        {
            // Those of an earlier form of the study would pass for this one's.
            File.Delete(pairs);
            File.Delete(ranks);
        }
    }

    // A reader sees the old file or the new one, never a part. The next run overwrites what a kill leaves behind.
    public static void Replace(string path, Action<Stream> write)
    {
        var draft = $"{path}.partial";
        try
        {
            using (
                var stream = new FileStream(
                    draft,
                    FileMode.Create,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 1 << 16
                )
            )
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"{path} could not be written ({error.Message.Split(" : ")[0].TrimEnd('.')}); free some space or make its folder writable, and run again",
                error
            );
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    private static void WriteSummary(StudyResults results, Stream stream)
    {
        var successNames = results.Study.Pairings.Any(pairing => pairing.Options.Stop.Target is not null)
            ? Success.Names
            : [];
        using var csv = new CsvRows(
            stream,
            ["problem", "algorithm", "trials", "feasible", .. Summary.Names, .. successNames]
        );
        foreach (var (pairing, trials) in results.ByPairing)
        {
            var summary = Summary.Of(pairing.Problem, trials);
            csv.Text(pairing.ProblemName).Text(pairing.AlgorithmName).Count(summary.Trials).Count(summary.Feasible);
            csv.Numbers(summary.Statistics)
                .Numbers(Success.Of(pairing, trials)?.Statistics ?? new double?[successNames.Count])
                .EndRow();
        }
    }

    private static void WriteTrials(StudyResults results, Stream stream)
    {
        List<string> names =
        [
            .. results
                .Study.Pairings.Select(pairing => pairing.Problem)
                .Distinct()
                .SelectMany(problem => problem.Variables)
                .Select(variable => variable.Name)
                .Distinct(),
        ];
        var hasErrors = results.Study.Pairings.Any(pairing => pairing.Problem.IsNoisy);
        List<string> columns = [.. TrialColumns];
        if (hasErrors)
            columns.Insert(columns.IndexOf("value") + 1, "standardError");
        var outputs = new OutputColumns(results.Study.Pairings.Select(pairing => pairing.Problem));
        using var csv = new CsvRows(
            stream,
            outputs.After([.. columns, .. names.Select(name => columns.Contains(name) ? $"x.{name}" : name)])
        );
        foreach (var (pairing, trials) in results.ByPairing)
        {
            var places = CsvRows.Places(names, pairing.Problem.Variables.Select(variable => variable.Name));
            foreach (var trial in trials)
            {
                var result = trial.Result;
                csv.Text(pairing.ProblemName).Text(pairing.AlgorithmName).Count(trial.Trial).Number(trial.Value);
                if (hasErrors)
                    csv.Number(trial.StandardError);
                csv.Text(result.Best is { IsFeasible: true } ? "true" : "false")
                    .Count(result.Evaluations)
                    .Count(result.Failed)
                    .Count(result.Iterations)
                    .Text(result.Stopped.Word())
                    .Text(
                        string.Join(
                            "; ",
                            pairing
                                .Problem.Violations(result.Best?.Constraints ?? [])
                                .Select(missed => FormattableString.Invariant($"{missed.Name} by {missed.Amount}"))
                        )
                    );
                csv.Point(pairing.Problem, places, trial.Answer?.Point);
                outputs.Write(csv, pairing.Problem, trial.OutputsOfAnswer);
                csv.EndRow();
            }
        }
    }
}
