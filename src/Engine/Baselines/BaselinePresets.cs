using static Dunlin.Engine.Setting;

namespace Dunlin.Engine;

/// <summary>Algorithms to compare a swarm with.</summary>
internal static class BaselinePresets
{
    public static IEnumerable<Algorithm> All =>
        [
            Algorithm.Of(
                "random",
                "uniform random search",
                "",
                [Particles("points in a batch", 40, least: 1)],
                (algorithm, box) => new RandomSearch(box, algorithm.WholeNumber("particles"))
            ) with
            {
                Takes = ObjectiveCount.Any,
            },
            Algorithm.Of(
                "ga",
                "genetic algorithm: tournament, simulated binary crossover, polynomial mutation",
                "Deb and Agrawal, Complex Systems 9(2), 1995",
                [Particles("size of the population", 40, least: 2), .. GeneticOperators.Settings(crossoverIndex: 15)],
                (algorithm, box) =>
                    new GeneticAlgorithm(box, algorithm.WholeNumber("particles"), GeneticOperators.Of(algorithm))
            ),
            Algorithm.Of(
                "aco",
                "ant colony for continuous domains",
                "Socha and Dorigo, Eur. J. Oper. Res. 185(3), 2008",
                [
                    Particles("size of the archive", 50, least: 2),
                    WholeNumber("ants", "new points in each iteration", 16, 1, 1_000_000),
                    Number("locality", "share of the archive that ants mostly follow (q)", 0.1, 1e-6, 100),
                    Number("spread", "width of an ant's draw, in mean distances (xi)", 0.85, 1e-6, 100),
                ],
                (algorithm, box) =>
                    new AntColony(
                        box,
                        algorithm.WholeNumber("particles"),
                        algorithm.WholeNumber("ants"),
                        algorithm.Number("locality"),
                        algorithm.Number("spread")
                    )
            ),
            Algorithm.Of(
                "bee-colony",
                "artificial bee colony",
                "Karaboga, Erciyes University report TR06, 2005",
                [
                    Particles("bees, of which half are employed", 40, least: 4),
                    Number(
                        "patience",
                        "failed visits before a source is given up, in sources times variables",
                        1,
                        1e-3,
                        1e6
                    ),
                ],
                (algorithm, box) =>
                    new BeeColony(box, algorithm.WholeNumber("particles") / 2, algorithm.Number("patience"))
            ),
            Algorithm.Of(
                "bat",
                "bat algorithm",
                "Yang, Nature Inspired Cooperative Strategies for Optimization, 2010",
                [
                    Particles("bats", 40, least: 1),
                    Number("frequency", "highest frequency", 2, 0, 100),
                    Number("fading", "factor on a bat's loudness at each gain (alpha and gamma)", 0.9, 0, 1),
                    Number("pulse-rate", "final share of flights, against walks round the best", 0.5, 0, 1),
                    Number("walk", "reach of a walk at full loudness, as a share of the range", 0.05, 0, 1),
                ],
                (algorithm, box) =>
                    new Bats(
                        box,
                        algorithm.WholeNumber("particles"),
                        algorithm.Number("frequency"),
                        algorithm.Number("fading"),
                        algorithm.Number("pulse-rate"),
                        algorithm.Number("walk")
                    )
            ),
            Algorithm.Of(
                "annealing",
                "simulated annealing with adaptive steps",
                "Corana et al., ACM Trans. Math. Softw. 13(3), 1987",
                [
                    Particles("independent chains", 8, least: 1),
                    Number("cooling", "final temperature, as a share of the first", 1e-8, 1e-300, 1),
                ],
                (algorithm, box) => new Annealing(box, algorithm.WholeNumber("particles"), algorithm.Number("cooling"))
            ),
        ];
}
