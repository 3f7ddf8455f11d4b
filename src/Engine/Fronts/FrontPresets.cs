using static Dunlin.Engine.Setting;

namespace Dunlin.Engine;

/// <summary>The algorithms for several objectives.</summary>
internal static class FrontPresets
{
    public static IEnumerable<Algorithm> All =>
        new[]
        {
            Algorithm.Of(
                "mopso",
                "several objectives: a swarm led by an archive of non-dominated points",
                "Nebro et al., IEEE MCDM, 2009; Mostaghim and Teich, IEEE SIS, 2003",
                [Size(100), Choice("leaders", "how a particle picks its leader from the archive", "crowding", "sigma")],
                (algorithm, box) =>
                    new Mopso(box, algorithm.WholeNumber("particles"), algorithm.Choice("leaders") == "sigma")
            ),
            Algorithm.Of(
                "vepso",
                "several objectives: a swarm for each, pulled by the best of the next",
                "Parsopoulos and Vrahatis, ACM SAC, 2002",
                [Size(40)],
                (algorithm, box) => new Vepso(box, algorithm.WholeNumber("particles"))
            ) with
            {
                Objection = (algorithm, problem) =>
                    algorithm.WholeNumber("particles") < problem.Objectives.Count
                        ? "it needs a particle for each objective; raise 'particles'"
                        : null,
            },
            Algorithm.Of(
                "weighted-pso",
                "several objectives: a swarm on their weighted sum",
                "Parsopoulos and Vrahatis, ACM SAC, 2002",
                [
                    Size(40),
                    Choice("weights", "how the weights change", "dynamic", "bang-bang", "fixed"),
                    Number("weight", "weight of the first objective", 0.5, 0, 1).When("weights", "fixed"),
                    WholeNumber("period", "iterations after which the weights repeat (F)", 100, 3, 1_000_000)
                        .When("weights", "dynamic", "bang-bang"),
                ],
                (algorithm, box) =>
                    new WeightedSwarm(
                        box,
                        algorithm.WholeNumber("particles"),
                        algorithm.Choice("weights"),
                        algorithm.Number("weight"),
                        algorithm.WholeNumber("period")
                    )
            ) with
            {
                Footprint = (algorithm, coordinates) => 64.0 * algorithm.WholeNumber("particles") * (coordinates + 8),
            },
            Algorithm.Of(
                "neighbourhood-pso",
                "several objectives: neighbours by the first, leaders by the last",
                "Hu and Eberhart, IEEE CEC, 2002",
                [Size(40), WholeNumber("neighbours", "how many of the nearest a particle may follow", 2, 1, 10_000)],
                (algorithm, box) =>
                    new NeighbourhoodSwarm(box, algorithm.WholeNumber("particles"), algorithm.WholeNumber("neighbours"))
            ),
            Algorithm.Of(
                "nsga-2",
                "several objectives: genetic algorithm with non-dominated sorting",
                "Deb et al., IEEE Trans. Evol. Comput. 6(2), 2002",
                [Size(100), .. GeneticOperators.Settings(crossoverIndex: 20)],
                (algorithm, box) => new Nsga2(box, algorithm.WholeNumber("particles"), GeneticOperators.Of(algorithm))
            ),
        }.Select(algorithm => algorithm with { Takes = ObjectiveCount.Several });

    /// <summary>What <c>auto</c> runs. The swarms keep up with it only where the optimum lies on a bound or at the centre: see docs/objectives.md.</summary>
    public static Optimiser Auto(SearchContext context, IReadOnlyList<Candidate> known)
    {
        var size = (int)Math.Clamp(Math.Sqrt(context.Stop.Evaluations ?? long.MaxValue) / 3, 16, 100);
        return new StrategyOptimiser(new Nsga2(new(context), Math.Max(size, context.LeastPopulation), new()))
        {
            Known = known,
        };
    }

    // Each iteration compares every pair.
    private static Setting Size(int value) =>
        WholeNumber("particles", "size of the swarm or population", value, 2, 10_000);
}
