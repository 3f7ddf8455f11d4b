using Dunlin.Engine;
using static Dunlin.Studies.Markup;

namespace Dunlin.Studies;

/// <summary>The value against each variable, from the stored evaluations.</summary>
internal static class EvaluationFigures
{
    private const int MostRead = 50_000,
        MostDots = 500,
        MostPlots = 12;

    public static void Write(ReportPage page, ProblemResults results, IEnumerable<StoredEvaluation> stored)
    {
        var problem = results.Problem;
        List<(double[] Point, IReadOnlyList<double> Values, bool IsFeasible)> all =
        [
            .. stored
                .Take(MostRead)
                .Where(each => each.Outcome.Failure is null && !each.Point.Any(double.IsNaN))
                .Select(each =>
                    (
                        each.Point.Take(MostPlots).ToArray(),
                        each.Outcome.Values,
                        !problem.Violations(each.Outcome.Constraints).Any()
                    )
                ),
        ];
        if (all.Count == 0)
            return;
        var dots = Plot.Thin(all, MostDots).ToLookup(dot => dot.IsFeasible);
        var best = results.Winner?.Best?.Answer;
        var caption =
            all.Count > MostDots
                ? $"An even sample of {Count(MostDots)} from {Count(all.Count)} stored evaluations."
                : $"{Count(all.Count, "evaluation")} that gave a value.";
        var plots = problem
            .Variables.Index()
            .SelectMany(_ => problem.Objectives.Index(), (variable, objective) => (variable, objective));
        foreach (var ((x, variable), (y, objective)) in plots.Take(MostPlots))
        {
            Series Dots(string name, bool isFeasible) =>
                new(
                    name,
                    Mark.Dots,
                    [.. dots[isFeasible].Select(dot => dot.Point[x])],
                    [.. dots[isFeasible].Select(dot => dot.Values[y])]
                );
            Series[] series =
            [
                Dots("feasible", true),
                Dots("infeasible", false),
                new("best", Mark.Dots, best is null ? [] : [best.Point[x]], best is null ? [] : [best.Values[y]]),
            ];
            page.Figure(
                results.Name,
                new(
                    $"{objective.Name} against {variable.Name}",
                    variable.Name,
                    objective.Name,
                    [.. series.Where(each => each.X.Count > 0)]
                )
                {
                    XNames = variable.Labels,
                    AllowsLogX = variable.IsLogarithmic,
                    AllowsLogY = true,
                },
                caption
            );
        }

        page.NoteRest(
            problem.Variables.Count * problem.Objectives.Count,
            MostPlots,
            "plots of a value against a variable",
            "'dunlin export --format evaluations'"
        );
    }
}
