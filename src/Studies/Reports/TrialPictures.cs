using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>Pictures of how the trials on one problem came out.</summary>
internal static class TrialPictures
{
    public const int MostDots = 60,
        MostSweepLines = 6;

    public static Picture Spread(ProblemResults results)
    {
        List<Series> series = [];
        foreach (var (index, entrant) in results.Plotted.Index())
        {
            double[] dots = [.. Plot.Thin(entrant.Figures, MostDots)];
            var row = results.Plotted.Count - 1.0 - index;
            series.Add(
                new(entrant.Name, Mark.Band, [Quantile(entrant, 0.25), Quantile(entrant, 0.75)], [row + 0.3, row + 0.3])
                {
                    From = [row - 0.3, row - 0.3],
                }
            );

            // Steps of the golden ratio keep equal values apart.
            series.Add(
                new(
                    entrant.Name,
                    Mark.Dots,
                    dots,
                    [.. dots.Select((_, dot) => row + (0.4 * (((0.5 + (dot * 0.618)) % 1) - 0.5)))]
                )
            );
            series.Add(new("", Mark.Limit, [Quantile(entrant, 0.5), Quantile(entrant, 0.5)], [row - 0.38, row + 0.38]));
        }

        return new("Spread of final values", $"final {results.FigureName}", "algorithm", series)
        {
            YNames = [.. results.Plotted.Select(entrant => entrant.Name).Reverse()],
            AllowsLogX = true,
        };
    }

    public static Picture Reached(ProblemResults results) =>
        new(
            "Trials that reach the target",
            "evaluations",
            "share of trials (%)",
            [
                .. results.Plotted.Select(entrant =>
                {
                    var reached = entrant
                        .Trials.Where(trial => trial.Result.Stopped == StopReason.Target)
                        .Select(trial => (double)trial.Result.Evaluations)
                        .Order();
                    var steps = Plot.Thin(
                            [
                                .. reached.Select(
                                    (evaluations, index) =>
                                        (At: evaluations, Share: 100.0 * (index + 1) / entrant.Trials.Count)
                                ),
                            ],
                            100
                        )
                        .Prepend((At: 0, Share: 0))
                        .ToList();
                    var end = results.Plotted.SelectMany(each => each.Trials).Max(trial => trial.Result.Evaluations);
                    return new Series(
                        entrant.Name,
                        Mark.Line,
                        [.. steps.SelectMany(step => new[] { step.At, step.At }).Skip(1), end],
                        [.. steps.SelectMany(step => new[] { step.Share, step.Share })]
                    );
                }),
                new(
                    "",
                    Mark.Limit,
                    [0, results.Plotted.SelectMany(each => each.Trials).Max(trial => trial.Result.Evaluations)],
                    [100, 100]
                ),
            ]
        );

    /// <summary>One for each swept setting, with a line for each of the best combinations of the other settings.</summary>
    public static IEnumerable<Picture> Sweeps(ProblemResults results) =>
        from family in results
            .Entrants.Where(entrant => entrant.Pairing.Swept.Count > 0)
            .GroupBy(entrant =>
                (
                    entrant.Pairing.Family,
                    Settings: string.Join(' ', entrant.Pairing.Swept.Select(swept => swept.Setting))
                )
            )
        from axis in Enumerable.Range(0, family.First().Pairing.Swept.Count)
        select Sweep(results, [.. family], axis);

    /// <summary>Each algorithm's best front, for each two objectives.</summary>
    public static IEnumerable<Picture> Fronts(ProblemResults results) =>
        from second in results.Problem.Objectives.Index()
        from first in results.Problem.Objectives.Index().Take(second.Index)
        select new Picture(
            "Pareto front",
            $"{first.Item.Name} ({first.Item.Goal.Word()})",
            $"{second.Item.Name} ({second.Item.Goal.Word()})",
            [
                .. results.Plotted.Select(entrant =>
                {
                    List<Solution> front = [.. entrant.Best?.Result.Front.Where(point => point.IsFeasible) ?? []];
                    return new Series(
                        entrant.Name,
                        Mark.Dots,
                        [.. front.Select(point => point.Values[first.Index])],
                        [.. front.Select(point => point.Values[second.Index])]
                    );
                }),
            ]
        );

    private static Picture Sweep(ProblemResults results, List<Entrant> family, int axis)
    {
        List<SweptSetting> values = [.. family.Select(entrant => entrant.Pairing.Swept[axis]).Distinct()];
        var isNumeric = values.All(value => value.Number is not null);
        var places = values
            .Index()
            .ToDictionary(value => value.Item, value => isNumeric ? value.Item.Number!.Value : value.Index);
        var lines = results
            .Ranked.Intersect(family)
            .GroupBy(entrant =>
                string.Join(
                    ' ',
                    entrant
                        .Pairing.Swept.Where((_, index) => index != axis)
                        .Select(swept => $"{swept.Setting}={swept.Text}")
                )
            )
            .Take(MostSweepLines)
            .ToList();
        List<Series> series = [];
        foreach (var line in lines)
        {
            List<Entrant> along =
            [
                .. Plot.Thin([.. line.OrderBy(entrant => places[entrant.Pairing.Swept[axis]])], 200),
            ];
            double[] x = [.. along.Select(entrant => places[entrant.Pairing.Swept[axis]])];
            double[] At(double share) => [.. along.Select(entrant => Quantile(entrant, share))];
            series.AddRange([
                new(line.Key, Mark.Band, x, At(0.75)) { From = At(0.25) },
                new(line.Key, Mark.Line, x, At(0.5)),
                new(line.Key, Mark.Dots, x, At(0.5)),
            ]);
        }

        return new(
            $"Sweep of {values[0].Setting} in {family[0].Pairing.Family}",
            values[0].Setting,
            $"final {results.FigureName}",
            series
        )
        {
            XNames = isNumeric ? [] : [.. values.Select(value => value.Text)],
            AllowsLogX = isNumeric,
            AllowsLogY = true,
        };
    }

    private static double Quantile(Entrant entrant, double share) =>
        entrant.Figures.Length == 0 ? double.NaN : ConvergencePicture.Quantile(entrant.Figures, share);
}
