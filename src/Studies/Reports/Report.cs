using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using static Dunlin.Studies.Markup;

namespace Dunlin.Studies;

/// <summary>Writes <c>report.html</c>, which needs no other file, no network and no script, and its plots as files.</summary>
internal sealed partial class Report(StudyResults results, Func<Pairing, IEnumerable<StoredEvaluation>> evaluations)
{
    public const string FileName = "report.html";

    private const int MostProblems = 40,
        MostOfAKind = 10,
        MostStudyText = 200_000;

    private readonly ReportPage _page = new();

    /// <returns>Why parts could not be drawn, if any; the page says so in their place.</returns>
    public static IReadOnlyList<string> Write(
        StudyResults results,
        string folder,
        Func<Pairing, IEnumerable<StoredEvaluation>> evaluations
    )
    {
        var report = new Report(results, evaluations);
        var html = report.Compose();
        ResultFiles.Replace(Path.Combine(folder, FileName), stream => stream.Write(Encoding.UTF8.GetBytes(html)));

        // The plots of an earlier form of the study would pass for this one's.
        var plots = Directory.CreateDirectory(Path.Combine(folder, "plots"));
        foreach (
            var old in plots
                .GetFiles()
                .Where(file =>
                    PlotName().IsMatch(file.Name)
                    && File.ReadAllText(file.FullName).StartsWith(Plot.Opening, StringComparison.Ordinal)
                )
        )
            old.Delete();
        foreach (var (name, svg) in report._page.Plots)
            File.WriteAllText(Path.Combine(plots.FullName, name), svg);
        return report._page.Troubles;
    }

    [GeneratedRegex(@"^[0-9]{2,}-[a-z0-9-]*\.svg$")]
    private static partial Regex PlotName();

    private string Compose()
    {
        var study = results.Study;
        List<ProblemResults> problems =
        [
            .. results
                .ByPairing.GroupBy(entry => entry.Pairing.ProblemName)
                .Select(group => new ProblemResults([.. group])
                {
                    Unfinished = [.. results.Unfinished.Where(trial => trial.Pairing.ProblemName == group.Key)],
                }),
        ];
        var comparison = Comparison.Of(results);
        _page.Add("h1", study.Name);
        _page.Add(
            "p",
            Html.Join(
                Html.Badge(
                    results.State,
                    results.State switch
                    {
                        "finished" => "good",
                        "failed" => "bad",
                        _ => "warn",
                    }
                ),
                $"{Count(results.Done)} of {Count(study.TotalTrials, "trial")} · {Count(problems.Count, "problem")} · {Count(study.Pairings.Count / problems.Count, "algorithm")}"
            ),
            "class=\"muted\""
        );
        if (problems.Count > 1)
        {
            _page.Add("h2", "Overview");
            _page.Card("Best found", () => ReportTables.Answers(_page, problems, MostProblems));
            if (comparison is { Problems.Count: > 1 })
                _page.Card($"Ranks across {Count(comparison.Problems.Count, "problem")}", () =>
                    ReportTables.Overall(_page, comparison)
                );
            WritePublished();
        }

        foreach (var (index, problem) in problems.Take(MostProblems).Index())
        {
            _page.Add("h2", problem.Name, $"id=\"problem-{Count(index + 1)}\"");
            if (_page.IsFull)
                _page.Note("Left out to keep this page small; result.json has its results.");
            else
                WriteProblem(
                    problem,
                    comparison?.Problems.FirstOrDefault(compared => compared.Problem == problem.Name)
                );
        }

        _page.NoteRest(problems.Count, MostProblems, "problems", "result.json");
        if (problems.Count == 1)
            WritePublished();
        _page.Add("h2", "Repeat it");
        _page.Card(study.Source.FileName, WriteSource);
        return $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape(Shorten(study.Name, 200))} · Dunlin</title><style>{PageStyle.Css}</style></head>
            <body><main>{_page}</main></body></html>

            """;
    }

    private void WritePublished()
    {
        if (Paper.Of(results.Study) is { } paper)
            _page.Card("Published beside measured", () => ReportTables.Published(_page, paper, results));
    }

    private void WriteProblem(ProblemResults problem, ProblemComparison? comparison)
    {
        _page.Attempt(() => _page.Within("div", "class=\"card\"", () => AnswerCard.Write(_page, problem)));
        if (problem.Entrants.Sum(entrant => entrant.Trials.Count) > 1)
            _page.Card("Algorithms", () => ReportTables.Ranked(_page, problem, comparison));
        if (problem.Entrants.Count > problem.Plotted.Count)
            _page.Note(
                $"Plots that compare algorithms show the best {problem.Plotted.Count} of {Count(problem.Entrants.Count)}."
            );
        _page.Within("div", "class=\"grid\"", () =>
        {
            if (problem.Entrants.Any(entrant => entrant.Figures.Length > 0))
                _page.Attempt(() => WriteTrialFigures(problem));
            if (problem.Winner?.Best?.Answer is { } answer)
                _page.Attempt(() =>
                    WriteFigures(problem, problem.Problem.Pictures([.. answer.Point]), "At the best point.")
                );
            if (problem.Problem.IsCostly)
                _page.Attempt(() =>
                    EvaluationFigures.Write(
                        _page,
                        problem,
                        results
                            .Study.Pairings.Where(pairing => pairing.ProblemName == problem.Name)
                            .DistinctBy(pairing => pairing.Key)
                            .SelectMany(evaluations)
                    )
                );
        });
    }

    private void WriteTrialFigures(ProblemResults problem)
    {
        var mostTrials = problem.Plotted.Max(entrant => entrant.Trials.Count);
        var drawn =
            mostTrials > ConvergencePicture.MostTrials
                ? $"first {Count(ConvergencePicture.MostTrials)} trials"
                : "trials";
        if (problem.Problem.HasSeveralObjectives)
            WriteFigures(
                problem,
                TrialPictures.Fronts(problem),
                "The front with the largest hypervolume, for each algorithm."
            );
        else
            _page.Figure(
                problem.Name,
                ConvergencePicture.Of(problem.Plotted.Select(entrant => (entrant.Pairing, entrant.Trials))),
                $"The best feasible value so far{(mostTrials > 1 ? $": the median of the {drawn}, with the quartiles shaded" : "")}."
            );
        if (mostTrials > 1)
        {
            _page.Figure(
                problem.Name,
                TrialPictures.Spread(problem),
                $"A dot for each feasible trial{(mostTrials > TrialPictures.MostDots ? $", thinned to {TrialPictures.MostDots}" : "")}. The box spans the quartiles, and the dashes mark the median."
            );
            if (problem.Plotted[0].Pairing.Options.Stop.Target is { } target)
                _page.Figure(problem.Name, TrialPictures.Reached(problem), $"The target is {Number(target, 10)}.");
        }

        WriteFigures(
            problem,
            TrialPictures.Sweeps(problem),
            $"Median and quartiles. Where other settings are swept too, a line for each of up to {TrialPictures.MostSweepLines} best combinations."
        );
    }

    private void WriteFigures(ProblemResults problem, IEnumerable<Engine.Picture> pictures, string caption)
    {
        foreach (var (index, picture) in pictures.Take(MostOfAKind + 1).Index())
        {
            if (index == MostOfAKind || _page.IsFull)
            {
                _page.Note("More plots of this kind are left out, to keep this page small.");
                return;
            }

            _page.Figure(problem.Name, picture, caption);
        }
    }

    private void WriteSource()
    {
        var source = results.Study.Source;
        var version = typeof(Report)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
            ?.InformationalVersion;
        _page.Note(
            FormattableString.Invariant(
                $"Seed {results.Study.Seed}, {Count(results.Study.Trials, "trial")} for each algorithm. Report by Dunlin {version}."
            )
        );
        if (source.Files.Count > 0)
            _page.Note($"It also reads {string.Join(", ", source.Files.Keys.Order(StringComparer.Ordinal))}.");

        // A browser drops a line break that comes first in a pre.
        _page.Add("pre", new($"\n{Escape(source.Text[..Math.Min(source.Text.Length, MostStudyText)])}"));
        _page.NoteRest(source.Text.Length, MostStudyText, "characters", "the study file");
    }
}
