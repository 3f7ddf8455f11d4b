using Dunlin.Engine;

namespace Dunlin.Studies;

/// <summary>The median and quartiles of the best value so far, against evaluations, for the algorithms on one problem.</summary>
internal static class ConvergencePicture
{
    /// <summary>More curves than this cannot be told apart, so only the first are drawn.</summary>
    public const int MostAlgorithms = 8;

    /// <summary>Trials are independent, so this many give the curves of them all, to the eye.</summary>
    public const int MostTrials = 500;

    private const int Steps = 50;

    public static Picture Of(IEnumerable<(Pairing Pairing, IReadOnlyList<FinishedTrial> Trials)> entries)
    {
        var shown = entries.Take(MostAlgorithms).ToList();
        return Of(
            shown[0].Pairing.Problem.Objectives[0],
            shown.Select(entry =>
                (
                    entry.Pairing.AlgorithmName,
                    entry
                        .Trials.Take(MostTrials)
                        .Select(trial => trial.Result)
                        .Select(result =>
                            (IReadOnlyList<Milestone>)(
                                result.History is [.., var last]
                                    ?
                                    [
                                        .. result.History,
                                        last with
                                        {
                                            Evaluations = Math.Max(last.Evaluations, result.Evaluations),
                                        },
                                    ]
                                    : []
                            )
                        )
                )
            )
        );
    }

    /// <summary>A trial that has ended keeps its last value, and one with no feasible point yet counts as the worst.</summary>
    public static Picture Of(
        Objective objective,
        IEnumerable<(string Algorithm, IEnumerable<IReadOnlyList<Milestone>> Histories)> algorithms
    )
    {
        List<Series> bands = [],
            medians = [];
        foreach (var (algorithm, each) in algorithms.Take(MostAlgorithms))
        {
            var histories = each.ToList();
            var known = histories.Where(history => history.Count > 0).ToList();
            var (first, last) =
                known.Count == 0
                    ? (0, 0)
                    : (known.Min(history => history[0].Evaluations), known.Max(history => history[^1].Evaluations));
            double[] grid = known.Count == 0 ? [] : Grid(Math.Max(1, first), last);
            var reached = new int[histories.Count];
            List<double[]> quartiles = [];
            var costs = new double[histories.Count];
            foreach (var evaluations in grid)
            {
                foreach (var (trial, history) in histories.Index())
                {
                    while (reached[trial] < history.Count && history[reached[trial]].Evaluations <= evaluations)
                        reached[trial]++;
                    costs[trial] =
                        reached[trial] == 0
                            ? double.PositiveInfinity
                            : objective.Sign * history[reached[trial] - 1].Value;
                }

                Array.Sort(costs);
                quartiles.Add([
                    objective.Sign * Quantile(costs, 0.25),
                    objective.Sign * Quantile(costs, 0.5),
                    objective.Sign * Quantile(costs, 0.75),
                ]);
            }

            bands.Add(
                new(algorithm, Mark.Band, grid, [.. quartiles.Select(three => three[2])])
                {
                    From = [.. quartiles.Select(three => three[0])],
                }
            );
            medians.Add(new(algorithm, Mark.Line, grid, [.. quartiles.Select(three => three[1])]));
        }

        // Values that span no decades do most of their moving at the start, which a logarithmic count spreads out.
        var spansDecades = new PlotScale(
            bands.SelectMany(band => band.From.Concat(band.Y)),
            [],
            allowsLog: true
        ).IsLogarithmic;
        return new("Convergence", "evaluations", $"best {objective.Name}", [.. bands, .. medians])
        {
            AllowsLogX = !spansDecades,
            AllowsLogY = true,
        };
    }

    /// <summary>Interpolated between neighbours, in a way that cannot overflow.</summary>
    public static double Quantile(double[] sorted, double share)
    {
        var place = share * (sorted.Length - 1);
        var (low, high, part) = (sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
        return low == high ? low : (low * (1 - part)) + (high * part);
    }

    /// <summary>Counts that lie closely on either kind of axis.</summary>
    private static double[] Grid(double first, double last) =>
        [
            .. Enumerable
                .Range(0, Steps + 1)
                .Select(step => (double)step / Steps)
                .SelectMany(share => new[] { first + ((last - first) * share), first * Math.Pow(last / first, share) })
                .Select(count => Math.Round(count))
                .Distinct()
                .Order(),
        ];
}
