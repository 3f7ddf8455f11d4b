using static Dunlin.Engine.Setting;

namespace Dunlin.Engine;

/// <summary>The methods that <c>auto</c> draws on, each on its own.</summary>
internal static class EvolutionPresets
{
    public static IEnumerable<Algorithm> All =>
        [
            Algorithm.Of(
                "de",
                "differential evolution, L-SHADE",
                "Tanabe and Fukunaga, IEEE Congress on Evolutionary Computation, 2014",
                [
                    Particles(
                        "first size of the population; 0 is 18 for each variable, or less on a small budget",
                        0,
                        least: 0
                    ),
                ],
                (algorithm, box) =>
                    new LShade(
                        box,
                        Math.Max(
                            4,
                            algorithm.WholeNumber("particles") is > 0 and var size ? size : UsualSize(box.Context)
                        ),
                        finalSize: 4
                    )
            ),
            Algorithm.Of(
                "cma-es",
                "covariance matrix adaptation, with restarts",
                "Hansen, arXiv:1604.00772; Auger and Hansen, IEEE Congress on Evolutionary Computation, 2005",
                [
                    Particles("first size of the population; 0 is 4 + 3 ln(variables)", 0, least: 0),
                    Number("step", "first deviation, as a share of each range", 0.25, 1e-12, 1),
                    WholeNumber("growth", "factor on the population at each restart", 2, 1, 10),
                ],
                (algorithm, box) =>
                {
                    var size = Math.Max(
                        5,
                        algorithm.WholeNumber("particles") is > 0 and var given
                            ? given
                            : Math.Max(CmaPlan.UsualSize(box.Dimension), box.Context.LeastPopulation)
                    );
                    return new CmaEs(
                        box,
                        size,
                        new(size, algorithm.Number("step")) { Growth = algorithm.WholeNumber("growth") }
                    );
                }
            ),
            Algorithm.Of(
                "nelder-mead",
                "the simplex method within the bounds, with restarts",
                "Nelder and Mead, Computer Journal 7(4), 1965; Gao and Han, Comput. Optim. Appl. 51(1), 2012",
                [Number("step", "edge of a new simplex, as a share of each range", 0.1, 1e-12, 0.5)],
                (algorithm, box) => new NelderMead(box, algorithm.Number("step"), isWide: false)
            ) with
            {
                Footprint = (_, coordinates) => 48.0 * coordinates * coordinates,
            },
        ];

    private static int UsualSize(SearchContext context) =>
        (int)
            Math.Max(
                Math.Max(10, context.LeastPopulation),
                Math.Min(
                    Math.Min(18L * context.Dimension, Math.Max(64, 2_000_000 / context.Dimension)),
                    (context.Stop.Evaluations ?? long.MaxValue) / 100
                )
            );
}
