using Dunlin.Messages;
using Dunlin.Node;
using Dunlin.Studies;
using Microsoft.AspNetCore.Http;

namespace Dunlin.Seed;

internal sealed record FailureSummary(
    string Problem,
    string Algorithm,
    int Trial,
    string Reason,
    long Count,
    string? Printed = null
);

/// <summary>What the dashboard shows of a study. The plot is SVG, for one of the problems, and the note says what it rests on.</summary>
internal sealed record LiveView(
    StudySummary Status,
    IReadOnlyList<string> Problems,
    IReadOnlyList<FailureSummary> Failures,
    string? Plot = null,
    string? Note = null
)
{
    public static async Task<LiveView> ReadAsync(
        StudyClient client,
        string id,
        Study study,
        int problem,
        CancellationToken cancel
    )
    {
        var problems = study.Pairings.GroupBy(pairing => pairing.ProblemName).ToList();
        var all = problems.ElementAtOrDefault(problem)
            ?? throw new RefusalException(
                StatusCodes.Status404NotFound,
                $"the study's problems are numbered from 0 to {problems.Count - 1}"
            );
        var drawn = all.Take(ConvergencePicture.MostAlgorithms).ToList();
        var figures = await client.FiguresAsync(id, drawn.Select(pairing => pairing.Key), cancel);
        var view = new LiveView(
            StudySummary.Of(figures.Status),
            [.. problems.Select(each => each.Key)],
            [
                .. figures.Failures.Join(
                    study.Pairings.DistinctBy(pairing => pairing.Key),
                    note => note.Key,
                    pairing => pairing.Key,
                    (note, pairing) =>
                        new FailureSummary(
                            pairing.ProblemName,
                            pairing.AlgorithmName,
                            note.Trial,
                            note.Reason,
                            note.Count,
                            note.Printed.Length > 0 ? note.Printed : null
                        )
                ),
            ]
        );

        var trials = figures.Histories.SelectMany(each => each.Trials).ToList();
        if (drawn[0].Problem.HasSeveralObjectives || trials.All(trial => trial.HistoryValues.Count == 0))
            return view;
        var picture = ConvergencePicture.Of(
            drawn[0].Problem.Objectives[0],
            drawn.Zip(figures.Histories, (pairing, each) =>
                (pairing.AlgorithmName, each.Trials.Select(TrialRecords.History))
            )
        );
        return view with
        {
            Plot = Studies.Plot.Svg(picture with { Title = all.Key }),
            Note = Explain(trials, isCut: drawn.Count < all.Count(), isSample: study.Trials > LiveRecord.MostTrials),
        };
    }

    private static string Explain(List<TrialRecord> trials, bool isCut, bool isSample)
    {
        var finished = trials.Count(trial => trial.Stopped.Length > 0);
        string?[] sentences =
        [
            finished == 0 ? "Trial 1, as far as it has come."
            : finished == 1 ? "One finished trial."
            : $"Medians and quartiles, from {finished} finished trials.",
            finished > 0 && finished < trials.Count ? "An algorithm with none shows its trial 1 so far." : null,
            finished > 0 && isSample
                ? $"Only the first {LiveRecord.MostTrials} of each algorithm count here; the report has them all."
                : null,
            isCut ? $"The first {ConvergencePicture.MostAlgorithms} algorithms are drawn." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }
}
